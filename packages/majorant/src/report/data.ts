import type { ConstraintReport, ObjectiveValues, ProblemView, Result } from '@majorant/core'
import type { Front, ObjectiveDescription } from '@majorant/front'

/** What a report page, a CSV file or the terminal shows. Values are flat lists, and objectives keep the user's sign. */
interface Subject {
  readonly title: string
  readonly objectives: ObjectiveDescription[]
  readonly variables: string[]
}

export interface Design {
  readonly objectives: number[]
  readonly x: number[]
  readonly stationarity: number
  readonly activeConstraints: string[]
}

export interface FrontData
  extends Subject,
    Pick<Front, 'status' | 'message' | 'knee' | 'ends' | 'optimality' | 'warnings' | 'seconds' | 'backend' | 'seed'> {
  readonly kind: 'front'
  readonly designs: Design[]
}

export interface RunData extends Omit<Result, 'x' | 'objectives' | 'initialObjectives' | 'trace' | 'constraints'> {
  readonly x: number[]
  readonly before: number[]
  readonly after: number[]
  readonly active: ConstraintReport[]
  readonly steps: { readonly objectives: number[]; readonly modelDecrease: number }[]
}

export interface RunsData extends Subject {
  readonly kind: 'runs'
  readonly runs: RunData[]
}

function subjectOf(title: string, { objectiveNames, signs, variableNames }: ProblemView): Subject {
  return {
    title,
    objectives: objectiveNames.map((name, i) => ({ name, maximized: signs[i] < 0 })),
    variables: variableNames,
  }
}

function listed(view: ProblemView, values: ObjectiveValues): number[] {
  return Array.isArray(values) ? values : view.objectiveNames.map((name) => values[name])
}

export function frontData(title: string, view: ProblemView, front: Front): FrontData {
  const { status, message, knee, ends, optimality, warnings, seconds, backend, seed } = front
  const designs = front.points.map(({ objectives, x, stationarity, activeConstraints }) => ({
    objectives: listed(view, objectives),
    x: [...view.flatten(x)],
    stationarity,
    activeConstraints,
  }))
  return {
    kind: 'front',
    ...subjectOf(title, view),
    status,
    message,
    knee,
    ends,
    optimality,
    warnings,
    seconds,
    backend,
    seed,
    designs,
  }
}

export function runsData(title: string, view: ProblemView, results: readonly Result[]): RunsData {
  const runs = results.map(({ x, objectives, initialObjectives, trace = [], constraints, ...rest }) => ({
    ...rest,
    x: [...view.flatten(x)],
    before: listed(view, initialObjectives),
    after: listed(view, objectives),
    active: constraints.filter(({ active }) => active),
    steps: trace.map((step) => ({ objectives: listed(view, step.objectives), modelDecrease: step.modelDecrease })),
  }))
  return { kind: 'runs', ...subjectOf(title, view), runs }
}

export const OPTIMALITY: Readonly<Record<Result['optimality'], string>> = {
  global: 'Every function is convex, so the result is globally optimal (Theorem 4.2).',
  local: 'This is a local result: a better one may exist elsewhere.',
  none: '',
}
