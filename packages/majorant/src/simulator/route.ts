// Decides which runs go to the method for costly functions, which is loaded only for those.
import { InputError, type PointInput, type Problem, type Result, type SolveOptions } from '@majorant/core'
import type { Caller, CostlyOptions } from '@majorant/costly'

interface Routed extends CostlyOptions {
  readonly start?: PointInput
  readonly maxEvaluations?: number
  readonly plain?: boolean
  readonly starts?: number
  readonly executor?: Partial<Caller>
}

function hasBlackBoxes(problem: Problem): boolean {
  const groups = [problem?.objectives, problem?.constraints, problem?.equalities]
  return groups.some((group) => Object.values(group ?? []).some((surrogate) => surrogate?.derivativeFree))
}

export function hasOutputs(problem: Problem): boolean {
  return hasBlackBoxes(problem) && Array.isArray((problem as { outputs?: unknown }).outputs)
}

/** Whether a run asks for the method by an option of its own, or has a budget for functions without derivatives. */
export async function isCostly(problem: Problem, options: Routed): Promise<boolean> {
  const { simulator, callSeconds, batch, journal, maxEvaluations = Infinity, plain, starts, executor } = options
  const isAsked = hasOutputs(problem) || [simulator, callSeconds, batch, journal].some((option) => option !== undefined)
  const cannotCall = executor && typeof executor.call !== 'function'
  const rival = plain ? 'plain' : starts !== undefined ? 'starts' : cannotCall && 'an executor without a call method'
  if (isAsked && rival)
    throw new InputError(`A simulator, a batch, a journal and a time limit for calls do not go with ${rival}.`)
  if (isAsked) return true
  if (!(maxEvaluations > 0 && maxEvaluations < Infinity) || rival || !hasBlackBoxes(problem)) return false
  return (await import('@majorant/costly/internal')).canModel(problem, options.start)
}

/** Finite differences cannot see a kink or a step, so the end of a local solve on black boxes gets a second look. */
export async function reviewed<R extends Result>(problem: Problem, options: SolveOptions, result: R): Promise<R> {
  const isOpen =
    ['converged', 'stalled'].includes(result.status) ||
    (result.status === 'iteration-limit' && options.maxIterations === undefined)
  const isLimited = options.plain || options.lookAround === false || (options.maxEvaluations ?? Infinity) < Infinity
  if (!isOpen || isLimited || !hasBlackBoxes(problem)) return result
  const { canModel, reviewSolve } = await import('@majorant/costly/internal')
  return canModel(problem, options.start) ? reviewSolve(problem, options, result) : result
}
