import type { RunData, RunsData } from './data.js'
import { duration, figure } from './figures.js'

/** Rows of text, headings first. The terminal and the report show the same ones. */
export type Rows = string[][]

export function objectiveRows({ objectives }: RunsData, { before, after }: RunData): Rows {
  const rows = objectives.map(({ name, maximized }, i) => [
    `${name} (${maximized ? 'max' : 'min'})`,
    figure(before[i]),
    figure(after[i]),
  ])
  return [['Objective', 'Before', 'After'], ...rows]
}

export function variableRows(variables: readonly string[], x: readonly number[], most: number): Rows {
  const rows = variables.map((name, j) => [name, figure(x[j])])
  return shortened(['Variable', 'Value'], rows, most)
}

export function constraintRows({ active }: RunData, most: number): Rows {
  const rows = active.map(({ name, multiplier }) => [name, figure(multiplier)])
  return shortened(['Active constraint', 'Multiplier'], rows, most)
}

export function optimaRows({ objectives }: RunsData, { optima = [] }: RunData, most: number): Rows {
  const rows = optima.map((optimum, k) => [k + 1, ...optimum.objectives, optimum.count].map((value) => figure(value)))
  return shortened(['Local optimum', ...objectives.map(({ name }) => name), 'Times reached'], rows, most)
}

function shortened(headings: string[], rows: Rows, most: number): Rows {
  const rest = [`… ${rows.length - most} more`, ...headings.slice(1).fill('')]
  return [headings, ...rows.slice(0, most), ...(rows.length > most ? [rest] : [])]
}

/** One column for each backend. */
export function comparisonRows({ objectives, runs }: RunsData): Rows {
  const row = (heading: string, cell: (run: RunData) => string | number): string[] => [
    heading,
    ...runs.map((run) => String(cell(run))),
  ]
  return [
    row('Backend', (run) => run.backend),
    row('Status', (run) => run.status),
    ...objectives.map(({ name }, i) => row(name, (run) => figure(run.after[i], 8))),
    row('Violation', (run) => figure(run.maxViolation, 2)),
    row('KKT residual', (run) => figure(run.stationarity, 2)),
    row('Iterations', (run) => run.iterations),
    row('QP solves', (run) => (run.backend === 'native' ? 'none needed' : run.qpSolves)),
    row('Time', (run) => duration(run.seconds)),
  ]
}

export function stepRows({ objectives }: RunsData, { steps }: RunsData['runs'][number]): Rows {
  return [
    ['Step', ...objectives.map(({ name }) => name), 'Model decrease'],
    ...steps.map((step, k) => [
      String(k + 1),
      ...step.objectives.map((value) => figure(value, 9)),
      figure(step.modelDecrease, 3),
    ]),
  ]
}
