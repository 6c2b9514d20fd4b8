import * as Plot from '@observablehq/plot'
import type { Call, RunData, RunsData } from '../../src/report/data.js'
import { chart, chartGrid } from '../charts/chart.js'
import { COLOURS, key, legend } from '../charts/colours.js'
import { domainOf, rangeOf } from '../charts/ticks.js'
import { card, paragraph } from '../dom.js'
import type { Views } from '../views.js'
import { failures } from './failures.js'
import { influenceTable } from './influence-table.js'
import { callKeys, callMarks, tally } from './outcomes.js'

/** Each objective at each call of a costly solve. A failed call has no value, and is marked at the worst one. */
export function callHistoryCard(views: Views, data: RunsData, { after }: RunData, calls: readonly Call[]): HTMLElement {
  const numbers = new Map(calls.map((call, k) => [call, k + 1]))
  const history = (i: number, width: number): HTMLElement => {
    const { name, maximized } = data.objectives[i]
    const domain = domainOf(rangeOf([after[i], ...calls.map(({ objectives }) => objectives?.[i] ?? Number.NaN)]))
    return chart({
      width,
      height: 260,
      x: { title: 'Call', domain: [0, calls.length], isWhole: true },
      y: { title: name, domain, isLog: domain[0] > 0 && domain[1] > 100 * domain[0] },
      marks: [
        Plot.ruleY([after[i]], { stroke: COLOURS.point }),
        ...callMarks(
          calls,
          (call) => numbers.get(call) as number,
          ({ objectives }) => objectives?.[i] ?? domain[maximized ? 0 : 1],
        ),
      ],
    })
  }
  return card(
    'calls',
    'What the calls bought',
    paragraph(tally(calls)),
    views.add(
      '',
      () => [],
      (width) => [chartGrid([...data.objectives.keys()], width, 300, history)],
    ),
    legend(key('━', COLOURS.point, 'The result'), ...callKeys(calls)),
    ...influenceTable(data, calls),
    ...failures(data.variables, calls),
  )
}
