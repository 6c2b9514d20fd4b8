import type { Backend, Subproblem, SubproblemMultipliers, SubproblemSolution } from '../api/backend.js'
import { isFiniteVector } from '../linalg/coefficients.js'
import { withoutSparseCurvature } from '../subproblem/sparse-as-factors.js'

/** The only caller of a run's backend. It counts the calls, and lets no malformed answer through. */
export class SubproblemSolver {
  subproblems = 0
  qpSolves = 0
  /** Why the latest call gave nothing. */
  failure = ''

  constructor(private readonly backend: Backend) {}

  async solve(subproblem: Subproblem, warmStart?: SubproblemMultipliers): Promise<SubproblemSolution | undefined> {
    this.subproblems++
    try {
      const solution = await this.backend.solve(
        this.backend.sparseCurvature ? subproblem : withoutSparseCurvature(subproblem),
        warmStart && fits(warmStart, subproblem) ? warmStart : undefined,
      )
      this.qpSolves += solution.qpSolves ?? 0
      if (solution.status !== 'solved' && solution.status !== 'inaccurate') {
        this.failure = solution.message ?? `it found the subproblem ${solution.status}`
      } else if (isWellFormed(solution, subproblem)) return solution
      else this.failure = 'its answer has the wrong size or is not finite'
    } catch (error) {
      this.failure = error instanceof Error ? error.message : String(error)
    }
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
  const arrays = [step, multipliers.objectives, multipliers.constraints, multipliers.equalities]
  return step.length === subproblem.size && fits(multipliers, subproblem) && arrays.every(isFiniteVector)
}
