import type { Model } from '../api/surrogate.js'
import { type Coefficients, dot, extendBasis, maxNorm, toDense } from '../linalg/coefficients.js'
import { addCurvatureTimes, type Curvature } from '../linalg/quadratic.js'
import type { Run } from '../run/run.js'
import { sizeOf } from '../step/certificate.js'
import type { Proposal } from '../step/proposal.js'
import { forEachRow, type Row } from '../step/rows.js'

/** A force below this share of the objectives' holds nothing. */
export const SLACK = 3e-6
/** Past this many curved directions, the variables that they touch are held still instead. */
const MOST_CURVED_DIRECTIONS = 64

/**
 * The steps that leave some solved subproblems' optimal values as they are: those along which every row that holds a
 * solution in place is flat, in slope and in curvature. If only d = 0 is left, the point is Pareto (Lemma 2.2).
 */
export class Face {
  /** The models that are flat along the face, and so need no row. */
  readonly flatModels = new Set<Model>()
  /** The functions that they belong to. */
  readonly heldFunctions = new Set<number>()
  readonly heldVariables = new Set<number>()
  /** Normals that close off only one side: a function that is flat here rises beyond them. */
  readonly edges: Float64Array[] = []
  private readonly normals: Coefficients[] = []

  /** Narrows the face by one more solved subproblem. Returns its orthonormal normals, or nothing if it is a point. */
  narrow(run: Run, { subproblem, solution, expansion, frame }: Proposal): Float64Array[] | undefined {
    const bends: { row: Row; weight: number }[] = []
    // A function at its own minimum has next to no slope, so each row's force counts by its function's bend too.
    const forceOf = ({ index, divisor }: Row, multiplier: number): number =>
      (multiplier * sizeOf(run, expansion, index) * frame.zoom) / divisor
    const least =
      SLACK * subproblem.objectives.reduce((sum, row, i) => sum + forceOf(row, solution.multipliers.objectives[i]), 0)
    forEachRow(subproblem, solution.multipliers, (row, multiplier, role) => {
      if (row.index < 0 || (role !== 'equalities' && forceOf(row, multiplier) <= least)) return
      this.flatModels.add(role === 'objectives' ? expansion.models[row.index] : row.model)
      if (!row.isPiece) this.heldFunctions.add(row.index)
      // A kink's rows tie down its auxiliary variable, however flat the function is.
      if (row.isPiece || row.model.maxima || expansion.slopes[row.index] > SLACK * sizeOf(run, expansion, row.index))
        this.addNormal(toDense(row.gradient, subproblem.size))
      if (role !== 'equalities') bends.push({ row, weight: multiplier / row.divisor })
    })
    const { lower, upper } = run.definition
    for (let j = 0; j < lower.length; j++) {
      const isOnBound =
        Math.min(Math.abs(frame.stepTo(lower, j)), Math.abs(frame.stepTo(upper, j))) * frame.zoom < SLACK
      if (lower[j] === upper[j] || (isOnBound && Math.abs(solution.multipliers.bounds[j]) > least))
        this.heldVariables.add(j)
    }
    let basis = this.basis(subproblem.size)
    for (let count = 0; basis; count++) {
      const bent = this.bentDirection(run, bends, frame.scale, basis, subproblem.size)
      if (!bent) break
      if (count < MOST_CURVED_DIRECTIONS) {
        this.addNormal(bent)
        extendBasis(basis, bent.slice(), 0)
      } else {
        for (const [j, entry] of bent.entries()) if (entry !== 0) this.heldVariables.add(j)
        basis = this.basis(subproblem.size)
      }
      if (basis && basis.length + this.heldVariables.size >= subproblem.size) return undefined
    }
    return basis
  }

  addNormal(normal: Float64Array): void {
    this.normals.push(normal)
  }

  /** The normals made orthonormal, in the variables that are not held. Nothing if they span them all. */
  basis(size: number): Float64Array[] | undefined {
    const free = size - this.heldVariables.size
    const basis: Float64Array[] = []
    for (const normal of this.normals) {
      if (basis.length === free) break
      const whole = toDense(normal, size)
      const noise = 1e-12 * maxNorm(whole)
      if (maxNorm(this.withoutHeld(whole)) > noise) extendBasis(basis, whole, 1e-9)
    }
    return basis.length < free ? basis : undefined
  }

  /** The Lagrangian's Hessian times a random step along the face, unless that has no part along the face. */
  private bentDirection(
    run: Run,
    bends: { row: Row; weight: number }[],
    scale: Float64Array,
    basis: Float64Array[],
    size: number,
  ): Float64Array | undefined {
    const alongFace = [...basis]
    extendBasis(alongFace, this.withoutHeld(Float64Array.from({ length: size }, () => run.random() - 0.5)), 0)
    const step = scale.map((entry, j) => entry * alongFace[alongFace.length - 1][j])
    const [up, down] = [new Float64Array(size), new Float64Array(size)]
    for (const { row, weight } of bends) {
      if (row.model.curvature) addCurvatureTimes(up, weight, withoutCaution(row.model.curvature), step)
      if (row.model.concavity) addCurvatureTimes(down, weight, row.model.concavity, step)
    }
    const bent = this.withoutHeld(up.map((entry, j) => (entry - down[j]) * (scale[j] ?? 0)))
    const noise = 1e-9 * maxNorm(up.map((entry, j) => entry * (scale[j] ?? 0)))
    const within = dot(bent, bent) - basis.reduce((sum, normal) => sum + dot(normal, bent) ** 2, 0)
    return within > noise ** 2 && within > 1e-14 * dot(bent, bent) ? bent : undefined
  }

  private withoutHeld(vector: Float64Array): Float64Array {
    for (const j of this.heldVariables) vector[j] = 0
    return vector
  }
}

/** A multiple of the identity is as a rule a bound on the curvature, not a fact. The true functions will tell. */
function withoutCaution(curvature: Curvature): Curvature {
  return typeof curvature.diagonal === 'number' ? { ...curvature, diagonal: undefined } : curvature
}
