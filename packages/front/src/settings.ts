import { InputError, inspect, type PointInput, type Problem, type ProblemView } from '@majorant/core'
import { describeValue, requireKnownKeys } from '@majorant/core/plugin'
import type { Executor } from './jobs/job.js'
import { localExecutor } from './jobs/local-executor.js'
import type { FrontOptions } from './types.js'

/** Options that have been checked, with their defaults filled in. */
export interface Settings extends Pick<FrontOptions, 'backend' | 'signal' | 'onProgress'> {
  readonly view: ProblemView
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

export function readSettings(problem: Problem, options: FrontOptions): Settings {
  requireKnownKeys(options, KEYS, 'option')
  const { backend, signal, onProgress, executor, from = [] } = options
  const { points = 100, seed = 1, tolerance = 1e-6, maxSeconds = Infinity, maxEvaluations = Infinity } = options
  const check = (key: keyof FrontOptions, isValid: boolean, wanted: string): void => {
    if (!isValid) throw new InputError(`The option ${key} must be ${wanted}, but is ${describeValue(options[key])}.`)
  }
  check('backend', typeof backend?.solve === 'function', 'a backend, such as native()')
  check('points', isWhole(points, 1) && points <= MOST_POINTS, `a whole number from 1 to ${MOST_POINTS}`)
  check('seed', Number.isSafeInteger(seed), 'a whole number')
  check('from', Array.isArray(from) && from.every((point) => point?.x), 'a list of points, each with an x')
  check('tolerance', Number.isFinite(tolerance) && tolerance > 0, 'a positive number')
  check('maxSeconds', typeof maxSeconds === 'number' && maxSeconds >= 0, 'a number of at least 0')
  check('maxEvaluations', maxEvaluations === Infinity || isWhole(maxEvaluations, 0), 'a whole number of at least 0')
  check('signal', signal === undefined || typeof signal?.aborted === 'boolean', 'an AbortSignal')
  check('onProgress', onProgress === undefined || typeof onProgress === 'function', 'a function')
  check('executor', executor === undefined || typeof executor?.run === 'function', 'an object with a run method')

  const view = inspect(problem, options.start)
  if (view.objectiveNames.length < 2) {
    throw new InputError('A front needs at least two objectives, and this problem has one. Use solve for it.')
  }
  return {
    view,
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

function isWhole(value: number, least: number): boolean {
  return Number.isInteger(value) && value >= least
}

function earlierPoint(view: ProblemView, x: PointInput, index: number): number[] {
  try {
    return Array.from(view.flatten(x))
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw new InputError(`Point ${index + 1} of the earlier front does not fit this problem. ${error.reason}`)
  }
}
