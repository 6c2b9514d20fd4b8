import * as Plot from '@observablehq/plot'
import { OPTIMALITY, type RunData, type RunsData } from '../src/report/data.js'
import { duration } from '../src/report/figures.js'
import {
  comparisonRows,
  constraintRows,
  objectiveRows,
  optimaRows,
  type Rows,
  variableRows,
} from '../src/report/tables.js'
import { callHistoryCard } from './calls/history.js'
import { chart, chartGrid } from './charts/chart.js'
import { key, legend, seriesColour } from './charts/colours.js'
import { domainOf, rangeOf } from './charts/ticks.js'
import { card, element, heading, table } from './dom.js'
import { Views } from './views.js'

const MOST_ROWS = 1000
const MOST_DOTS = 60

interface History {
  readonly title: string
  readonly isLog?: boolean
  /** From the start on, with NaN where there is nothing to draw. */
  valuesOf(run: RunData): number[]
}

/** Fills `parent` with one run's convergence, or several backends' side by side. */
export function showRuns(parent: HTMLElement, data: RunsData): void {
  const { runs } = data
  const [first] = runs
  const views = new Views()
  const convergence = card(
    '',
    'Convergence',
    runs.length > 1 && legend(...runs.map(({ backend }, k) => key('━', seriesColour(k), backend))),
    views.add(
      '',
      () => [],
      (width) => [chartGrid(historiesOf(data), width, 300, (history, each) => historyChart(runs, history, each))],
    ),
  )
  if (runs.length > 1) {
    const failures = runs.filter(({ status }) => status !== 'converged')
    const sentences = [
      'The same problem and start on each backend.',
      ...failures.map(({ backend, message }) => `${backend}: ${message}`),
    ]
    views.show(
      parent,
      heading(data.title, failures[0]?.status ?? 'converged', sentences),
      card('', 'Backends', scrolling(comparisonRows(data))),
      convergence,
    )
    return
  }
  const tables = [
    objectiveRows(data, first),
    variableRows(data.variables, first.x, MOST_ROWS),
    constraintRows(first, MOST_ROWS),
    optimaRows(data, first, MOST_ROWS),
  ]
  views.show(
    parent,
    heading(data.title, first.status, [`${first.message} ${OPTIMALITY[first.optimality]}`, ...first.warnings]),
    element(
      'div',
      'columns',
      card('', 'Result', ...tables.filter((rows) => rows.length > 1).map(scrolling)),
      first.calls?.length ? callHistoryCard(views, data, first, first.calls) : convergence,
    ),
    element('footer', '', `Computed by Majorant in ${duration(first.seconds)}, on the ${first.backend} backend.`),
  )
}

function scrolling(rows: Rows): HTMLElement {
  return element('div', 'scroll', table(rows))
}

function historiesOf({ objectives }: RunsData): History[] {
  const ofObjectives = objectives.map(
    ({ name }, i): History => ({
      title: name,
      valuesOf: ({ before, steps }) => [before[i], ...steps.map((step) => step.objectives[i])],
    }),
  )
  const promised: History = {
    title: 'Decrease that the models promised',
    isLog: true,
    valuesOf: ({ steps }) => [
      Number.NaN,
      ...steps.map(({ modelDecrease }) => (modelDecrease < 0 ? -modelDecrease : Number.NaN)),
    ],
  }
  return [...ofObjectives, promised]
}

function historyChart(runs: readonly RunData[], { title, isLog, valuesOf }: History, width: number): HTMLElement {
  const points = runs.flatMap((run, k) => valuesOf(run).map((y, x) => ({ x, y, k, colour: seriesColour(k) })))
  const last = Math.max(1, ...runs.map((run) => run.steps.length))
  return chart({
    width,
    height: 220,
    x: { title: 'Iteration', domain: [0, last], isWhole: true },
    y: { title, isLog, domain: domainOf(rangeOf(points.map(({ y }) => y))) },
    marks: [
      Plot.line(points, { x: 'x', y: 'y', z: 'k', stroke: 'colour' }),
      last < MOST_DOTS ? Plot.dot(points, { x: 'x', y: 'y', r: 2.5, fill: 'colour' }) : null,
    ],
  })
}
