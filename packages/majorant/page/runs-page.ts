import * as Plot from '@observablehq/plot'
import { OPTIMALITY, type RunData, type RunsData } from '../src/report/data.js'
import { duration, figure } from '../src/report/figures.js'
import { comparisonRows, constraintRows, objectiveRows, variableRows } from '../src/report/tables.js'
import { COLOURS, card, element, heading, PLOT_STYLE, table } from './dom.js'

const MOST_ROWS = 1000

/** One run's convergence, or several backends' side by side. */
export function showRuns(main: HTMLElement, data: RunsData): void {
  const { runs, objectives } = data
  const [first] = runs
  const charts = [
    ...objectives.map(({ name }, i) =>
      history(runs, name, (run) => [run.before[i], ...run.steps.map((step) => step.objectives[i])]),
    ),
    history(
      runs,
      'Decrease that the models promised',
      (run) => [Number.NaN, ...run.steps.map((step) => -step.modelDecrease || Number.NaN)],
      'log',
    ),
  ]
  const legend = runs.map(({ backend }, k) => {
    const chip = element('span', 'chip', backend)
    chip.style.borderLeft = `10px solid ${COLOURS.series[k]}`
    return chip
  })
  const convergence = card('Convergence', ...(runs.length > 1 ? legend : []), element('div', 'charts', ...charts))
  if (runs.length > 1) {
    const failures = runs.filter(({ status }) => status !== 'converged')
    const sentences = [
      'The same problem and start on each backend.',
      ...failures.map(({ backend, message }) => `${backend}: ${message}`),
    ]
    main.append(
      heading(data.title, failures[0]?.status ?? 'converged', sentences),
      card('Backends', table(comparisonRows(data))),
      convergence,
    )
    return
  }
  const tables = [
    objectiveRows(data, first),
    variableRows(data.variables, first.x, MOST_ROWS),
    constraintRows(first, MOST_ROWS),
  ]
  main.append(
    heading(data.title, first.status, [`${first.message} ${OPTIMALITY[first.optimality]}`, ...first.warnings]),
    element(
      'div',
      'columns',
      convergence,
      card('Result', ...tables.filter((rows) => rows.length > 1).map((rows) => element('div', 'scroll', table(rows)))),
    ),
    element('footer', '', `Computed by Majorant in ${duration(first.seconds)}, on the ${first.backend} backend.`),
  )
}

function history(runs: readonly RunData[], label: string, valuesOf: (run: RunData) => number[], type?: 'log'): Element {
  const points = runs.flatMap((run, k) => valuesOf(run).map((y, x) => ({ x, y, colour: COLOURS.series[k] })))
  const last = Math.max(1, ...runs.map((run) => run.steps.length))
  return Plot.plot({
    width: 350,
    height: 230,
    marginLeft: 62,
    marginTop: 28,
    marginBottom: 40,
    style: PLOT_STYLE,
    x: { label: 'Iteration', labelArrow: false, domain: [0, last], ticks: Math.min(last, 6), tickFormat: 'd' },
    y: {
      label,
      labelArrow: false,
      type,
      grid: true,
      nice: true,
      ticks: 5,
      tickFormat: type ? '.0e' : (value: number) => figure(value),
    },
    marks: [
      Plot.line(points, { x: 'x', y: 'y', stroke: 'colour' }),
      last < 60 ? Plot.dot(points, { x: 'x', y: 'y', r: 2.5, fill: 'colour' }) : null,
    ],
  })
}
