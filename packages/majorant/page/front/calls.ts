import * as Plot from '@observablehq/plot'
import type { Call } from '../../src/report/data.js'
import { failures } from '../calls/failures.js'
import { hypervolumeByCalls, type Progress } from '../calls/hypervolume.js'
import { influenceTable } from '../calls/influence-table.js'
import { callKeys, callMarks, tally } from '../calls/outcomes.js'
import { chart, chartGrid } from '../charts/chart.js'
import { COLOURS, key, legend } from '../charts/colours.js'
import { type Axis, domainOf, rangeOf } from '../charts/ticks.js'
import { card, counted, element, hint } from '../dom.js'
import type { Column } from './columns.js'
import type { FrontState } from './state.js'

const HEIGHT = 260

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
  const uncertified = data.designs.filter(({ certified }) => certified === false).length
  return card(
    'calls',
    'What the calls bought',
    element(
      'p',
      '',
      tally(calls),
      uncertified > 0 && ` Not certified: ${uncertified} of the front's ${counted(data.designs.length, 'design')}.`,
    ),
    hint('Hypervolume measures how much the front covers. While it still climbs, more calls will pay.'),
    element('div', 'tools end', across.element, up.element),
    charts,
    ...influenceTable(data, calls),
    ...failures(data.variables, calls),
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
    marks: [...callMarks(calls, x.of, y.of), Plot.dot(data.designs, { x: x.of, y: y.of, r: 3, fill: COLOURS.point })],
  })
}
