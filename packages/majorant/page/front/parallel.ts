import * as Plot from '@observablehq/plot'
import { groups, max } from 'd3-array'
import type { Design } from '../../src/report/data.js'
import { textWidth } from '../charts/chart.js'
import { COLOURS, colourBar, colourScale, key, legend } from '../charts/colours.js'
import { interactive, type Spot } from '../charts/gestures.js'
import { figureIn } from '../charts/ticks.js'
import { breakable, type Child, card, element, hint } from '../dom.js'
import type { Column } from './columns.js'
import { picking } from './marks.js'
import type { Axes } from './scatter.js'
import { selectionSummary } from './selection.js'
import type { FrontState } from './state.js'

const MOST_VARIABLES = 24
const HEIGHT = 280
const ROW_HEIGHT = 56
const LEAST_COLUMN_WIDTH = 84
const MARGIN = 6
const SHADES = 20

/** One axis of the plot. Shares run from 0 at its first end, which for an objective is the best, to 1. */
interface ParallelAxis {
  readonly column: Column
  readonly labels: string[]
  shareOf(value: number): number
  valueAt(share: number): number
}

/** Parallel coordinates: one axis for each objective, and one line for each design. */
export function parallelCard(state: FrontState, { colour }: Axes): HTMLElement {
  const { objectives, variables, controls, data } = state
  const shown = controls.sequence('Axes', [...objectives, ...variables.slice(0, MOST_VARIABLES)], objectives)
  const plot = state.views.add(
    'parallel',
    () => [...shown.value, colour(), state.selected, state.ranges, state.current, state.choice, state.pinned],
    (width) => {
      const axes = shown.value.map((column) => axisOf(column, data.objectives[objectives.indexOf(column)]?.maximized))
      return axes.length > 1 ? draw(state, axes, colour(), width) : [hint('Tick two axes or more.')]
    },
  )
  return card(
    'all-objectives',
    'All objectives at once',
    hint('Each line is a design. Drag along an axis to select.'),
    plot,
    selectionSummary(state),
    element('details', '', element('summary', '', 'Choose the axes: they stand in the order ticked'), shown.element),
  )
}

function axisOf(column: Column, isReversed = false): ParallelAxis {
  const [first, last] = isReversed ? column.axis.domain.toReversed() : column.axis.domain
  return {
    column,
    labels: [first, last].map((value) => figureIn(column.range, value, 4)),
    shareOf: (value) => (value - first) / (last - first),
    valueAt: (share) => first + share * (last - first),
  }
}

/** The axes stand upright while their labels fit side by side. Otherwise they lie one below another. */
function draw(state: FrontState, axes: ParallelAxis[], colour: Column | undefined, width: number): Child[] {
  const widest = max(axes.flatMap(({ labels }) => labels.map(textWidth))) as number
  const isUpright = width / axes.length >= Math.max(LEAST_COLUMN_WIDTH, widest + 12)
  const height = isUpright ? HEIGHT : ROW_HEIGHT * axes.length
  const pitch = isUpright ? width / axes.length : ROW_HEIGHT
  const spotOf = (k: number, share: number): Spot =>
    isUpright
      ? [pitch * (k + 0.5), height - MARGIN - share * (height - 2 * MARGIN)]
      : [MARGIN + share * (width - 2 * MARGIN), pitch * (k + 0.5)]
  const axisAt = (at: Spot): number => Math.min(Math.max(Math.floor(at[isUpright ? 0 : 1] / pitch), 0), axes.length - 1)
  const shareAt = ([left, top]: Spot): number =>
    isUpright ? (height - MARGIN - top) / (height - 2 * MARGIN) : (left - MARGIN) / (width - 2 * MARGIN)
  const vertex = (design: Design, k: number): Spot => spotOf(k, axes[k].shareOf(axes[k].column.of(design)))

  const path = (lines: Spot[][], style: Plot.LineOptions): Plot.Line =>
    Plot.line(
      lines.flatMap((spots) => [...spots, [Number.NaN, Number.NaN]]),
      style,
    )
  const designs = (some: (Design | undefined)[], style: Plot.LineOptions): Plot.Line =>
    path(
      some.flatMap((design) => (design ? [axes.map((_, k) => vertex(design, k))] : [])),
      style,
    )
  const brushes = axes.map(({ column, shareOf }, k) =>
    (state.ranges.get(column) ?? []).map((value) => spotOf(k, Math.min(Math.max(shareOf(value), 0), 1))),
  )
  const { data, selected, current, choice, pinned } = state
  const plot = Plot.plot({
    width,
    height,
    margin: 0,
    ariaLabel: 'Parallel coordinates',
    x: { type: 'identity', axis: null },
    y: { type: 'identity', axis: null },
    marks: [
      designs(
        data.designs.filter((design) => !selected.has(design)),
        { stroke: COLOURS.faded, strokeWidth: 0.6 },
      ),
      ...byShade([...selected], colour).map(([stroke, some]) =>
        designs(some, { stroke, strokeWidth: 0.9, strokeOpacity: 0.55 }),
      ),
      path(
        axes.map((_, k) => [spotOf(k, 0), spotOf(k, 1)]),
        { stroke: COLOURS.ink, strokeWidth: 1 },
      ),
      path(brushes, { stroke: COLOURS.ink, strokeWidth: 12, strokeOpacity: 0.25, strokeLinecap: 'butt' }),
      designs([pinned], { stroke: COLOURS.pinned, strokeWidth: 2.5, strokeDasharray: '6 4' }),
      designs([current], { stroke: COLOURS.ink, strokeWidth: current === choice ? 5 : 2.5 }),
      designs([choice], { stroke: COLOURS.choice, strokeWidth: 2.5 }),
    ],
  })
  const frame = interactive(plot, {
    ...picking(state, state.objectives, (design, at) => {
      const [left, top] = vertex(design, axisAt(at))
      return Math.abs(isUpright ? top - at[1] : left - at[0])
    }),
    drag: (from, to) => {
      const { column, valueAt } = axes[axisAt(from)]
      state.restrict([column, valueAt(shareAt(from)), valueAt(shareAt(to))])
    },
  })
  return [
    isUpright ? labelledColumns(axes, frame) : labelledRows(axes, frame),
    legend(
      choice && key('━', COLOURS.choice, 'Chosen'),
      key('━', COLOURS.ink, 'Shown'),
      pinned && key('╍', COLOURS.pinned, 'Pinned'),
      colour && colourBar(colour.name, colour.range),
      `Better is ${isUpright ? 'down' : 'left'}.`,
    ),
  ]
}

/** Designs in a few shades, each of which is one path, since thousands of paths are slow to draw. */
function byShade(designs: Design[], colour?: Column): [string, Design[]][] {
  if (!colour) return [[COLOURS.point, designs]]
  const [least, most] = colour.axis.domain
  const shade = colourScale([0, SHADES])
  return groups(designs, (design) => shade(Math.round((SHADES * (colour.of(design) - least)) / (most - least))))
}

function labelledColumns(axes: ParallelAxis[], plot: HTMLElement): HTMLElement {
  const row = (className: string, cell: (axis: ParallelAxis) => Child): HTMLElement =>
    element('div', `axis-labels ${className}`, ...axes.map((axis) => element('div', '', cell(axis))))
  return element(
    'div',
    'upright',
    row('y-title', ({ column }) => breakable(column.name)),
    row('number', ({ labels }) => labels[1]),
    plot,
    row('number', ({ labels }) => labels[0]),
  )
}

function labelledRows(axes: ParallelAxis[], plot: HTMLElement): HTMLElement {
  const rows = axes.map(({ column, labels }, k) => {
    const name = Object.assign(element('span', 'y-title', column.name), { title: column.name })
    const ends = element('div', 'ends', ...labels.map((label) => element('span', 'number', label)))
    const row = element('div', 'axis-row', name, ends)
    row.style.top = `${k * ROW_HEIGHT}px`
    row.style.height = `${ROW_HEIGHT}px`
    return row
  })
  return element('div', 'lying', plot, ...rows)
}
