import { listNames } from '@majorant/core/internal'
import * as Plot from '@observablehq/plot'
import { least, sort } from 'd3-array'
import type { Design } from '../../src/report/data.js'
import { chart } from '../charts/chart.js'
import { COLOURS } from '../charts/colours.js'
import { rangeOf } from '../charts/ticks.js'
import type { Control } from '../controls.js'
import { breakable, card, element, hint } from '../dom.js'
import { type Activity, activitiesOf } from './activity.js'
import type { Column } from './columns.js'
import { FEW } from './families.js'
import { cursors, pickingAlong } from './marks.js'
import type { FrontState } from './state.js'

const STRIP_HEIGHT = 16
const AXIS_HEIGHT = 23

/** A strip for each constraint, filled where it is active. A front in which none is has no such card. */
export function constraintsCard(state: FrontState, along: Control<Column>): HTMLElement | undefined {
  const { designs } = state.data
  const activities = activitiesOf(state.data)
  if (activities.length === 0) return undefined
  const isAlways = ({ counts, size }: Activity): boolean => designs.every((design) => counts.get(design) === size)
  const always = activities.filter(isAlways).map(({ name, size }) => (size > 1 ? `${name} (all ${size})` : name))
  const changing = activities.filter((activity) => !isAlways(activity))
  const pager = state.controls.pager('Constraints', () => changing.length, FEW)
  const strips = state.views.add(
    'strips',
    () => [along.value, pager.first, state.current, state.pinned],
    (width) => {
      const sorted = sort(designs, along.value.of)
      const inOrder = sort(changing, ({ counts }) => along.value.of(least(counts.keys(), along.value.of) as Design))
      return pager
        .pageOf(inOrder)
        .map((activity, k, shown) => strip(state, activity, sorted, along.value, width, k === shown.length - 1))
    },
  )
  return card(
    'activity',
    'Where each constraint is active',
    hint('An active constraint has no room left, so it is what holds the design back.'),
    always.length > 0 && element('p', '', `Active in every design: ${listNames(always, FEW)}.`),
    strips,
    pager.element,
  )
}

function strip(
  state: FrontState,
  activity: Activity,
  sorted: Design[],
  along: Column,
  width: number,
  isLast: boolean,
): HTMLElement {
  const { name, size, counts } = activity
  const values = sorted.map(along.of)
  const isCurve = state.objectives.length === 2
  // On a curve, a design stands for the front up to half way to each neighbour.
  const cells = sorted.flatMap((design, k) => {
    const edge = (neighbour: number): number => (values[k] + (values[neighbour] ?? values[k])) / 2
    return counts.has(design)
      ? { x: values[k], x1: edge(k - 1), x2: edge(k + 1), share: (counts.get(design) ?? 0) / size }
      : []
  })
  const opacity = { value: ({ share }: { share: number }) => 0.15 + 0.85 * share, scale: null }
  const picture = chart({
    width,
    height: STRIP_HEIGHT + (isLast ? AXIS_HEIGHT : 0),
    x: { ...along.axis, title: along.name },
    hidesX: !isLast,
    marks: [
      Plot.frame({ fill: COLOURS.ink, fillOpacity: 0.04 }),
      isCurve
        ? Plot.rect(cells, {
            x1: 'x1',
            x2: 'x2',
            fill: COLOURS.point,
            fillOpacity: opacity,
            // A design that is close to its neighbours would be narrower than a pixel.
            stroke: COLOURS.point,
            strokeOpacity: size > 1 ? 0 : 1,
            shapeRendering: 'crispEdges',
          })
        : Plot.ruleX(cells, { x: 'x', stroke: COLOURS.point, strokeOpacity: opacity, strokeWidth: 2.5 }),
      ...cursors(state, along),
    ],
    gestures: pickingAlong(state, along),
  })
  const label = element(
    'div',
    'strip-label',
    breakable(name),
    element('span', 'hint', whereActive(activity, sorted, along, isCurve)),
  )
  return element('div', 'strip', label, picture)
}

function whereActive({ size, counts }: Activity, sorted: Design[], along: Column, isCurve: boolean): string {
  if (size > 1) {
    const [fewest, most] = rangeOf(sorted.map((design) => counts.get(design) ?? 0))
    return `${fewest === most ? most : `${fewest} to ${most}`} at a time`
  }
  const isActive = (k: number): boolean => counts.has(sorted[k])
  const edges = (step: number): string[] =>
    sorted.filter((_, k) => isActive(k) && !isActive(k + step)).map((design) => along.text(design, 4))
  const [starts, ends] = [edges(-1), edges(1)]
  if (!isCurve || starts.length > 3) return `in ${counts.size} of ${sorted.length} designs`
  return starts.map((start, k) => (start === ends[k] ? `at ${start}` : `from ${start} to ${ends[k]}`)).join(', ')
}
