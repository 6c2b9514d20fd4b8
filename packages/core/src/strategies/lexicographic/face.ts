import type { Model } from '../../api/surrogate.js'
import { type Coefficients, dot, extendBasis, maxNorm, scaled, toDense } from '../../linalg/coefficients.js'
import { seededRandom } from '../../linalg/random.js'
import { pool } from '../../linalg/vector-pool.js'
import { addKnownHessianTimes, type LocalModel } from '../../models/local-models.js'
import type { ScaledSubproblem } from '../../subproblem/assemble.js'
import { draft, forEachRow, type Row } from '../../subproblem/rows.js'
import type { TrialStep } from '../../subproblem/trial-step.js'

export const PARAMETERS = {
  /** A multiplier below this share of the objectives' holds nothing. */
  slack: 3e-6,
  /** Past this many curved directions, the variables that they touch are held still instead. */
  mostCurvedDirections: 64,
  /** So they are at once if an orthonormal basis would take more multiplications than this. */
  mostWork: 3e7,
}

interface WeightedModel {
  readonly model: LocalModel
  readonly weight: number
}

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
  private readonly random = seededRandom(1)

  /** A function at its own minimum has next to no slope, so `sizes` count each function's curvature too. */
  constructor(readonly sizes: Float64Array) {}

  /** Narrows the face by one more solved subproblem. Returns its normals, or nothing if it is a point. */
  narrow(trial: TrialStep): readonly Coefficients[] | undefined {
    const { size } = trial.subproblem
    const curved = this.holdActiveRows(trial)
    const hold = (bent: Float64Array): void =>
      bent.forEach((entry, j) => void (entry !== 0 && this.heldVariables.add(j)))
    if (this.isLarge(size)) {
      hold(this.bentDirection(curved, trial.coordinates.scale, [], size) ?? new Float64Array())
      return this.heldVariables.size < size ? this.normals : undefined
    }
    let basis = this.basis(size)
    for (let count = 0; basis; count++) {
      const bent = this.bentDirection(curved, trial.coordinates.scale, basis, size)
      if (!bent) break
      if (count < PARAMETERS.mostCurvedDirections) {
        this.addNormal(bent.slice())
        extendBasis(basis, bent.slice(), 0)
      } else {
        hold(bent)
        basis = this.basis(size)
      }
      if (basis && basis.length + this.heldVariables.size >= size) return undefined
    }
    return basis
  }

  addNormal(normal: Coefficients): void {
    this.normals.push(normal)
  }

  normalRows(size: number): readonly Coefficients[] | undefined {
    return this.isLarge(size) ? this.normals : this.basis(size)
  }

  /** A subproblem on the face with these normals, which take the place of its equalities and of the rows not to `keep`. */
  restrict(scaled: ScaledSubproblem, normals: readonly Coefficients[], keep: (row: Row) => boolean): ScaledSubproblem {
    const { subproblem } = scaled
    for (const j of this.heldVariables) subproblem.lower[j] = subproblem.upper[j] = 0
    const plane = (gradient: Coefficients): Row => draft(-1, { constant: 0, gradient }, 0, 1)
    const constraints = subproblem.constraints.filter(keep).concat(this.edges.map(plane))
    return { ...scaled, subproblem: { ...subproblem, constraints, equalities: normals.map(plane) } }
  }

  /** Holds the rows and bounds with a multiplier that counts, and returns the models whose curvature must vanish too. */
  private holdActiveRows({ subproblem, solution, local, coordinates }: TrialStep): WeightedModel[] {
    const { slack } = PARAMETERS
    const { sizes } = this
    const { stepScale, box } = coordinates
    const shareOf = ({ index, divisor }: Row, multiplier: number): number =>
      (multiplier * sizes[index] * stepScale) / divisor
    const least =
      slack * subproblem.objectives.reduce((sum, row, i) => sum + shareOf(row, solution.multipliers.objectives[i]), 0)
    const curved: WeightedModel[] = []
    forEachRow(subproblem, solution.multipliers, (row, multiplier, role) => {
      if (row.index < 0 || (role !== 'equalities' && shareOf(row, multiplier) <= least)) return
      const model = row.isPiece ? row.model : local.models[row.index]
      this.flatModels.add(model)
      if (!row.isPiece) this.heldFunctions.add(row.index)
      // A kink's rows tie down its auxiliary variable, however flat the function is.
      if (row.isPiece || row.model.maxima || local.slopes[row.index] > slack * sizes[row.index])
        this.addNormal(scaled(row.gradient, 1))
      if (Math.abs(shareOf(row, multiplier)) > least) curved.push({ model, weight: multiplier / row.divisor })
    })
    for (let j = 0; j < box.lower.length; j++) {
      const room =
        Math.min(Math.abs(coordinates.stepTo(box.lower, j)), Math.abs(coordinates.stepTo(box.upper, j))) * stepScale
      if (box.lower[j] === box.upper[j] || (room < slack && Math.abs(solution.multipliers.bounds[j]) > least))
        this.heldVariables.add(j)
    }
    return curved
  }

  private isLarge(size: number): boolean {
    return this.normals.length ** 2 * size > PARAMETERS.mostWork
  }

  /** The normals made orthonormal, in the variables that are not held. Nothing if they span them all. */
  private basis(size: number): Float64Array[] | undefined {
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
    curved: readonly WeightedModel[],
    scale: Float64Array,
    basis: Float64Array[],
    size: number,
  ): Float64Array | undefined {
    const alongFace = [...basis]
    extendBasis(alongFace, this.withoutHeld(pool.of(size, () => this.random() - 0.5)), 0)
    const step = pool.of(scale.length, (j) => scale[j] * alongFace[alongFace.length - 1][j])
    const whole = pool.zeros(size)
    const convex = pool.zeros(size)
    for (const { model, weight } of curved) {
      addKnownHessianTimes(whole, weight, model, step)
      addKnownHessianTimes(convex, weight, { ...model, concavity: undefined }, step)
    }
    const inScales = (vector: Float64Array): Float64Array =>
      pool.of(size, (j) => (j < scale.length ? vector[j] * scale[j] : 0))
    const bent = this.withoutHeld(inScales(whole))
    const noise = 1e-9 * maxNorm(inScales(convex))
    const within = dot(bent, bent) - basis.reduce((sum, normal) => sum + dot(normal, bent) ** 2, 0)
    return within > noise ** 2 && within > 1e-14 * dot(bent, bent) ? bent : undefined
  }

  private withoutHeld(vector: Float64Array): Float64Array {
    for (const j of this.heldVariables) vector[j] = 0
    return vector
  }
}
