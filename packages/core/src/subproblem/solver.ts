import { type Awaitable, after, isPending } from '../api/awaitable.js'
import type { Backend, ShouldStop, Subproblem, SubproblemMultipliers, SubproblemSolution } from '../api/backend.js'
import { isFiniteVector } from '../linalg/coefficients.js'
import { withoutSparseCurvature } from './sparse-as-factors.js'

/** A run's limits of time. `check` throws once `overrun` has an answer. */
interface Deadline {
  overrun(): Awaitable<string | undefined>
  check(): Awaitable<void>
}

/** The only caller of a run's backend. It counts the calls, and lets no malformed answer through. */
export class SubproblemSolver {
  subproblems = 0
  qpSolves = 0
  /** Why the latest call gave nothing. */
  failure = ''
  private readonly shouldStop: ShouldStop

  constructor(
    readonly backend: Backend,
    private readonly deadline: Deadline,
  ) {
    this.shouldStop = () => after(deadline.overrun(), Boolean)
  }

  solve(subproblem: Subproblem, warmStart?: SubproblemMultipliers): Awaitable<SubproblemSolution | undefined> {
    const { backend } = this
    this.subproblems++
    try {
      const solution = backend.solve(
        backend.sparseCurvature ? subproblem : withoutSparseCurvature(subproblem),
        warmStart && fits(warmStart, subproblem) ? warmStart : undefined,
        this.shouldStop,
      )
      if (!isPending(solution)) return this.checked(solution, subproblem)
      return Promise.resolve(solution)
        .then((late) => this.checked(late, subproblem))
        .catch((error) => this.fail(error))
    } catch (error) {
      return this.fail(error)
    }
  }

  private checked(solution: SubproblemSolution, subproblem: Subproblem): SubproblemSolution {
    const { status, message, qpSolves = 0 } = solution
    this.qpSolves += qpSolves
    if (status !== 'solved' && status !== 'inaccurate') throw new Error(message ?? `it found the subproblem ${status}`)
    if (!isWellFormed(solution, subproblem)) throw new Error('its answer has the wrong size or is not finite')
    return solution
  }

  private async fail(error: unknown): Promise<undefined> {
    this.failure = error instanceof Error ? error.message : String(error)
    await this.deadline.check()
  }
}

function fits(multipliers: SubproblemMultipliers, subproblem: Subproblem): boolean {
  return (
    multipliers.bounds.length === subproblem.size &&
    multipliers.objectives.length === subproblem.objectives.length &&
    multipliers.constraints.length === subproblem.constraints.length &&
    multipliers.equalities.length === subproblem.equalities.length
  )
}

function isWellFormed({ step, multipliers }: SubproblemSolution, subproblem: Subproblem): boolean {
  return (
    step.length === subproblem.size &&
    fits(multipliers, subproblem) &&
    isFiniteVector(step) &&
    isFiniteVector(multipliers.objectives) &&
    isFiniteVector(multipliers.constraints) &&
    isFiniteVector(multipliers.equalities)
  )
}
