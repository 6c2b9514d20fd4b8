import type { ConstraintReport, ObjectiveValues, PerObjective, ProblemView, Result } from '@majorant/core'
import type { Call as SavedCall } from '@majorant/costly'
import {
  bestPoint,
  type Front,
  type FrontPoint,
  kneePoint,
  type ObjectiveDescription,
  type Preferences,
} from '@majorant/front'
import type { LocalOptimum } from '@majorant/multistart'

/** What a report page, a CSV file or the terminal shows. Values are flat lists, and objectives keep the user's sign. */
interface Subject {
  readonly title: string
  readonly objectives: ObjectiveDescription[]
  readonly variables: string[]
}

/** A point as a saved front holds it. A CSV file has only `x` and `objectives`. */
type SavedPoint = Pick<FrontPoint, 'x' | 'objectives'> & Partial<FrontPoint>

interface SavedFront extends Partial<Omit<Front, 'points'>> {
  readonly objectives: ObjectiveDescription[]
  readonly points: readonly SavedPoint[]
  readonly calls?: readonly SavedCall[]
}

/** A result, with what a costly run or one of many starts adds to it. */
type RunResult = Result & { readonly calls?: readonly SavedCall[]; readonly optima?: readonly LocalOptimum[] }

type VariablesView = Pick<ProblemView, 'variableNames' | 'flatten'> & Partial<Pick<ProblemView, 'lower' | 'upper'>>

export interface Design
  extends Partial<Pick<FrontPoint, 'stationarity' | 'certified' | 'activeConstraints' | 'multipliers'>> {
  readonly objectives: number[]
  readonly x: number[]
}

/** One call of a costly function. One that failed has no objectives. */
export interface Call {
  readonly x: number[]
  readonly objectives?: number[]
  readonly isFeasible: boolean
  readonly error?: string
}

/** `Preferences` with one entry for each objective. JSON has no infinity, so null stands for no limit. */
export interface ListedPreferences {
  readonly weights: number[]
  readonly limits: (number | null)[]
}

export interface FrontData
  extends Subject,
    Pick<Front, 'message' | 'knee' | 'ends' | 'optimality' | 'warnings' | 'seconds' | 'backend'>,
    Partial<Pick<Front, 'status' | 'seed'>> {
  readonly kind: 'front'
  readonly designs: Design[]
  /** Null where a variable has none. Empty for a saved front that does not give them. */
  readonly bounds: { readonly min: number | null; readonly max: number | null }[]
  /** What the command line chose by. */
  readonly preferences?: ListedPreferences
  readonly calls?: Call[]
}

export interface RunData
  extends Omit<Result, 'x' | 'objectives' | 'initialObjectives' | 'trace' | 'constraints' | 'calls'> {
  readonly x: number[]
  readonly before: number[]
  readonly after: number[]
  readonly active: ConstraintReport[]
  readonly steps: { readonly objectives: number[]; readonly modelDecrease: number }[]
  readonly calls?: Call[]
  readonly optima?: { readonly objectives: number[]; readonly count: number }[]
}

export interface RunsData extends Subject {
  readonly kind: 'runs'
  readonly runs: RunData[]
}

/** The largest violation of a call that counts as feasible. */
const FEASIBLE = 1e-6

function subjectOf(title: string, { objectiveNames, signs, variableNames }: ProblemView): Subject {
  return {
    title,
    objectives: objectiveNames.map((name, i) => ({ name, maximized: signs[i] < 0 })),
    variables: variableNames,
  }
}

function listed({ objectives }: Pick<Subject, 'objectives'>, values: ObjectiveValues): number[] {
  return Array.isArray(values) ? values : objectives.map(({ name }) => values[name])
}

export function frontData(title: string, view: VariablesView, front: SavedFront, preferences?: Preferences): FrontData {
  const {
    objectives,
    status,
    seed,
    message = '',
    optimality = 'none',
    warnings = [],
    seconds = 0,
    backend = '',
  } = front
  const designs = front.points.map(({ x, objectives, stationarity, certified, activeConstraints, multipliers }) => ({
    objectives: listed(front, objectives),
    x: [...view.flatten(x)],
    stationarity,
    certified,
    activeConstraints,
    multipliers,
  }))
  const choices = { objectives, points: designs }
  const indexOf = (design?: Design): number => (designs as (Design | undefined)[]).indexOf(design)
  const endOf = ({ name }: ObjectiveDescription): number => indexOf(bestPoint(choices, { weights: { [name]: 1 } }))
  const finite = (bound?: number): number | null => (Number.isFinite(bound) ? (bound as number) : null)
  return {
    kind: 'front',
    title,
    objectives,
    variables: view.variableNames,
    bounds: Array.from(view.lower ?? [], (min, j) => ({ min: finite(min), max: finite(view.upper?.[j]) })),
    status,
    message,
    knee: designs.length > 0 ? indexOf(kneePoint(choices)) : null,
    ends: designs.length > 0 ? objectives.map(endOf) : [],
    optimality,
    warnings,
    seconds,
    backend,
    seed,
    designs,
    preferences: preferences && listedPreferences(objectives, preferences),
    calls: front.calls?.map((call) => callOf(front, view, call)),
  }
}

function callOf(subject: Pick<Subject, 'objectives'>, view: VariablesView, call: SavedCall): Call {
  const { x, objectives, maxViolation = 0, error } = call
  return {
    x: [...view.flatten(x)],
    objectives: objectives && listed(subject, objectives),
    isFeasible: objectives !== undefined && maxViolation <= FEASIBLE,
    error,
  }
}

function listedPreferences(objectives: ObjectiveDescription[], { weights, limits }: Preferences): ListedPreferences {
  const inOrder = (given: PerObjective): (number | undefined)[] => {
    const byName = new Map<string, number>(Object.entries(given))
    return objectives.map(({ name }, i) => byName.get(Array.isArray(given) ? String(i) : name))
  }
  return {
    weights: weights ? inOrder(weights).map((weight) => weight ?? 0) : objectives.map(() => 1),
    limits: inOrder(limits ?? {}).map((limit, i) =>
      limit === undefined || limit === (objectives[i].maximized ? -Infinity : Infinity)
        ? null
        : Math.min(Math.max(limit, -Number.MAX_VALUE), Number.MAX_VALUE),
    ),
  }
}

export function runsData(title: string, view: ProblemView, results: readonly RunResult[]): RunsData {
  const subject = subjectOf(title, view)
  const runs = results.map(({ x, objectives, initialObjectives, trace = [], constraints, calls, optima, ...rest }) => ({
    ...rest,
    x: [...view.flatten(x)],
    before: listed(subject, initialObjectives),
    after: listed(subject, objectives),
    active: constraints.filter(({ active }) => active),
    steps: trace.map((step) => ({ objectives: listed(subject, step.objectives), modelDecrease: step.modelDecrease })),
    calls: calls?.map((call) => callOf(subject, view, call)),
    optima: optima?.map(({ objectives, count }) => ({ objectives: listed(subject, objectives), count })),
  }))
  return { kind: 'runs', ...subject, runs }
}

export const OPTIMALITY: Readonly<Record<Result['optimality'], string>> = {
  global: 'Nothing better exists: the result is globally optimal.',
  local: 'This is a local result: a better one may exist elsewhere.',
  none: '',
}
