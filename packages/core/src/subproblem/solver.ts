import { type Awaitable, after } from '../api/awaitable.js'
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

  async solve(subproblem: Subproblem, warmStart?: SubproblemMultipliers): Promise<SubproblemSolution | undefined> {
    const { backend } = this
    this.subproblems++
    try {
      const solution = await backend.solve(
        backend.sparseCurvature ? subproblem : withoutSparseCurvature(subproblem),
        warmStart && fits(warmStart, subproblem) ? warmStart : undefined,
        this.shouldStop,
      )
      this.qpSolves += solution.qpSolves ?? 0
      if (solution.status !== 'solved' && solution.status !== 'inaccurate') {
        this.failure = solution.message ?? `it found the subproblem ${solution.status}`
      } else if (isWellFormed(solution, subproblem)) return solution
      else this.failure = 'its answer has the wrong size or is not finite'
    } catch (error) {
      this.failure = error instanceof Error ? error.message : String(error)
    }
    await this.deadline.check()
    return undefined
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
