import { InputError, inspect, type PointInput, type Problem, type ProblemView } from '@majorant/core'
import { hasDiscreteVariables, optionChecker } from '@majorant/core/internal'
import type { AllowedValues } from '@majorant/discrete'
import type { Executor } from './jobs/job.js'
import { localExecutor } from './jobs/local-executor.js'
import type { FrontOptions } from './types.js'

/** Options that have been checked, with their defaults filled in. */
export interface Settings extends Pick<FrontOptions, 'backend' | 'signal' | 'onProgress'> {
  readonly view: ProblemView
  /** Set when some variables are discrete. */
  readonly allowed?: AllowedValues
  /** Every local solution is a global one. */
  readonly isConvex: boolean
  readonly hasNonconvexInequality: boolean
  readonly hasEqualities: boolean
  /** Among so many variables a random point is no useful start, and a solve from one costs as much as many points. */
  readonly isLarge: boolean
  /** The centre of a box is the default start, but no likelier than any other point to be near the front. */
  readonly usesStart: boolean
  readonly points: number
  readonly seed: number
  readonly from: number[][]
  readonly tolerance: number
  readonly maxSeconds: number
  readonly maxEvaluations: number
  readonly executor: Executor
}

/** Choosing among the candidates takes time and memory in the square of this. */
const MOST_POINTS = 2000

const LARGE_SIZE = 500

const KEYS = [
  'backend',
  'points',
  'seed',
  'start',
  'from',
  'tolerance',
  'maxSeconds',
  'maxEvaluations',
  'signal',
  'onProgress',
  'executor',
]

export async function readSettings(problem: Problem, options: FrontOptions): Promise<Settings> {
  const check = optionChecker(options, KEYS)
  const { backend, signal, onProgress, executor, from = [] } = options
  const { points = 100, seed = 1, tolerance = 1e-6, maxSeconds = Infinity, maxEvaluations = Infinity } = options
  check(
    'points',
    Number.isInteger(points) && points >= 1 && points <= MOST_POINTS,
    `a whole number from 1 to ${MOST_POINTS}`,
  )
  check('seed', Number.isSafeInteger(seed), 'a whole number')
  check('from', Array.isArray(from) && from.every((point) => point?.x), 'a list of points, each with an x')
  check('onProgress', onProgress === undefined || typeof onProgress === 'function', 'a function')
  check('executor', executor === undefined || typeof executor?.run === 'function', 'an object with a run method')

  const view = inspect(problem, options.start)
  if (view.objectiveNames.length < 2) {
    throw new InputError(
      'A front needs at least two objectives, and this problem has one. Use solve, with starts to search the whole box.',
    )
  }
  const allowed = hasDiscreteVariables(problem)
    ? (await import('@majorant/discrete')).allowedValues(problem)
    : undefined
  const isConvex = view.convex && !allowed
  const isLarge = view.size > LARGE_SIZE
  const isCentre = view.start.every((value, j) => value === view.lower[j] / 2 + view.upper[j] / 2)
  return {
    view,
    allowed,
    isConvex,
    hasNonconvexInequality: Object.values(problem.constraints ?? []).some(({ convex }) => !convex),
    hasEqualities:
      Object.keys(problem.equalities ?? []).length > 0 ||
      (problem.linear ?? []).some(({ min, max }) => min !== undefined && min === max),
    isLarge,
    usesStart: isConvex || isLarge || !isCentre || options.start !== undefined,
    backend,
    points,
    seed,
    from: from.map(({ x }, index) => earlierPoint(view, x, index)),
    tolerance,
    maxSeconds,
    maxEvaluations,
    signal,
    onProgress,
    executor: executor ?? localExecutor(problem, { backend }),
  }
}

function earlierPoint(view: ProblemView, x: PointInput, index: number): number[] {
  try {
    return Array.from(view.flatten(x))
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw new InputError(`Point ${index + 1} of the earlier front does not fit this problem. ${error.reason}`)
  }
}
