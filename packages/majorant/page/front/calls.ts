import * as Plot from '@observablehq/plot'
import { groups } from 'd3-array'
import type { Call } from '../../src/report/data.js'
import { figure } from '../../src/report/figures.js'
import { chart, chartGrid } from '../charts/chart.js'
import { COLOURS, key, legend } from '../charts/colours.js'
import { type Axis, domainOf, rangeOf } from '../charts/ticks.js'
import { abridged, card, counted, element, hint } from '../dom.js'
import { callKeys, callMarks, OUTCOMES } from './call-marks.js'
import type { Column } from './columns.js'
import { hypervolumeByCalls, type Progress } from './progress.js'
import type { FrontState } from './state.js'

const HEIGHT = 260
const MOST_ERRORS = 20

/** What the calls of a costly run bought, where they went, and why some failed. */
export function callsCard(state: FrontState, calls: readonly Call[]): HTMLElement {
  const { controls, variables, objectives, data } = state
  const columns = [...variables, ...objectives]
  const across = controls.menu('Across', columns, columns[0], 'Calls across')
  const up = controls.menu('Up', columns, columns[1], 'Calls up')
  const progress = hypervolumeByCalls(data, calls)
  const charts = state.views.add(
    'call-charts',
    () => [across.value, up.value],
    (width) => {
      const drawings = [
        (each: number) => progressChart(progress, calls, each),
        (each: number) => mapChart(state, calls, across.value, up.value, each),
      ]
      return [
        chartGrid(drawings, width, 300, (draw, each) => draw(each)),
        legend(key('●', COLOURS.point, 'On the front'), ...callKeys(calls)),
      ]
    },
  )
  const tally = OUTCOMES.map(({ name, includes }) => `${calls.filter(includes).length} ${name.toLowerCase()}`)
  const uncertified = data.designs.filter(({ certified }) => certified === false).length
  return card(
    'calls',
    'What the calls bought',
    element(
      'p',
      '',
      `${counted(calls.length, 'call')}: ${tally.join(', ')}.`,
      uncertified > 0 && ` Not certified: ${uncertified} of the front's ${counted(data.designs.length, 'design')}.`,
    ),
    hint('Hypervolume measures how much the front covers. While it still climbs, more calls will pay.'),
    element('div', 'tools end', across.element, up.element),
    charts,
    ...failures(state, calls),
  )
}

function progressChart(progress: Progress, calls: readonly Call[], width: number): HTMLElement {
  const failed = calls.flatMap(({ objectives }, k) => (objectives ? [] : k + 1))
  return chart({
    width,
    height: HEIGHT,
    x: { title: 'Calls', domain: [0, calls.length], isWhole: true },
    y: { title: 'Hypervolume, as a share of the last', domain: [0, 1] },
    marks: [
      Plot.line(progress, { curve: 'step-after', stroke: COLOURS.point, strokeWidth: 2 }),
      Plot.ruleX(failed, { y1: 0, y2: 0.04, stroke: COLOURS.failed }),
    ],
  })
}

function mapChart({ data }: FrontState, calls: readonly Call[], x: Column, y: Column, width: number): HTMLElement {
  const axisOf = ({ name, of, range }: Column): Axis => ({
    title: name,
    domain: domainOf(rangeOf([...range, ...calls.map(of)])),
  })
  return chart({
    width,
    height: HEIGHT,
    x: axisOf(x),
    y: axisOf(y),
    marks: [...callMarks(calls, x, y), Plot.dot(data.designs, { x: x.of, y: y.of, r: 3, fill: COLOURS.point })],
  })
}

/** The failed calls, by what they said. */
function failures({ variables }: FrontState, calls: readonly Call[]): HTMLElement[] {
  const failed = calls.flatMap((call, k) => (call.objectives ? [] : { ...call, number: String(k + 1) }))
  const kinds = groups(failed, ({ error }) => error?.trim() || 'It gave no finite result.')
  const shown = kinds.slice(0, MOST_ERRORS).map(([error, some]) => {
    const numbers = some.map(({ number }) => number)
    const point = variables.map(({ name, of }) => `${name} = ${figure(of(some[0]))}`)
    return element(
      'details',
      '',
      element('summary', '', `Failed ${some.length > 1 ? 'calls' : 'call'} ${abridged(numbers, 8)}`),
      hint(`Call ${numbers[0]} was at ${abridged(point, 20)}.`),
      element('pre', '', error),
    )
  })
  const left = kinds.length - MOST_ERRORS
  return left > 0 ? [...shown, hint(`And ${counted(left, 'other message')}.`)] : shown
}
