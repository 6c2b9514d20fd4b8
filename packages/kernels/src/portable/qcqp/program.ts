import { even } from '../arrays.js'
import { addScaled, dot, type Integers, type int, integers, type Reals, reals } from '../platform.js'
import type { Input } from './input.js'
import type { Presolve } from './presolve.js'
import type { Survey } from './survey.js'
import type { Terms } from './terms.js'

/**
 * The problem in epigraph form: minimise unit · t + dᵀ (W + shift · I) d / 2 over z = (d, t), with each row c_i(z) at
 * most 0 or equal to 0. A lone objective needs no epigraph: its multiplier is 1, t stays 0, and its row sets no limit.
 * Vectors over the variables are `stride` long, with zeros after t.
 */
export abstract class Program {
  /** Variables, t included. */
  readonly size: int
  readonly stride: int
  readonly rowCount: int
  readonly objectiveCount: int
  /** The rows that set limits begin here: 1 after a lone objective, and otherwise 0. */
  readonly firstLimit: int
  readonly firstEquality: int
  readonly unit: number
  readonly norms: Reals
  readonly constants: Reals
  readonly lower: Reals
  readonly upper: Reals
  readonly isIndefinite: boolean
  /** No limit has curvature, so the Newton matrix of an active set is the same at every point. */
  readonly isQp: boolean
  /** By row: 1 if it has curvature. */
  readonly isCurved: Integers
  shift: number = 0
  /** At the point last evaluated. */
  readonly values: Reals

  constructor(
    input: Input,
    survey: Survey,
    presolve: Presolve,
    readonly terms: Terms,
  ) {
    const { rowCount, places, lower, upper } = presolve
    const firstLimit = input.objectiveCount === 1 ? 1 : 0
    const norms = reals(rowCount)
    const constants = reals(rowCount)
    const isCurved = integers(rowCount)
    let isQp = true
    for (let i = 0; i < input.rowCount; i++) {
      if (places[i] < 0) continue
      norms[places[i]] = survey.norms[i]
      constants[places[i]] = input.constant(i)
      isCurved[places[i]] = survey.curvatures[i] > 0 ? 1 : 0
      if (i >= firstLimit && survey.curvatures[i] > 0) isQp = false
    }
    if (firstLimit === 1) {
      lower[input.variables] = 0
      upper[input.variables] = 0
    }
    this.size = input.variables + 1
    this.stride = even(input.variables + 1)
    this.rowCount = rowCount
    this.objectiveCount = input.objectiveCount
    this.firstLimit = firstLimit
    this.firstEquality = presolve.firstEquality
    this.unit = survey.unit
    this.norms = norms
    this.constants = constants
    this.lower = lower
    this.upper = upper
    this.isIndefinite = survey.curvatures[input.rowCount] > 0
    this.isQp = isQp
    this.isCurved = isCurved
    this.values = reals(rowCount)
  }

  /** Sets `values` and the Jacobian J. */
  abstract evaluate(z: Reals): void
  /** out_i = vᵀ H_i v / 2 */
  abstract curvatureAlong(out: Reals, v: Reals): void
  /** out += Σ weights_i H_i v, for the v last given to `curvatureAlong`. It may be called once for each. */
  abstract addRowHessiansTimes(out: Reals, weights: Reals, v: Reals): void
  /** out = J v */
  abstract slopesAlong(out: Reals, v: Reals): void
  /** out += Jᵀ weights */
  abstract addSlopes(out: Reals, weights: Reals): void
  /** How many variables a row may depend on. */
  abstract rowLength(row: int): int

  /** out += (W + shift · I) v */
  addIndefiniteTimes(out: Reals, v: Reals): void {
    if (!this.isIndefinite) return
    this.terms.addProduct(out, 0, 1, this.rowCount, v)
    addScaled(out, 0, this.shift, v, 0, this.size - 1)
  }

  /** The gradient of the Lagrangian, bounds aside, at the point z last evaluated. */
  lagrangianGradient(out: Reals, multipliers: Reals, z: Reals): void {
    out.fill(0)
    out[this.size - 1] = this.unit
    this.addSlopes(out, multipliers)
    this.addIndefiniteTimes(out, z)
  }

  /** The cost in units, at the point z last evaluated. */
  cost(z: Reals): number {
    const level = this.firstLimit === 1 ? this.values[0] / this.unit : z[this.size - 1]
    if (!this.isIndefinite) return level
    return level + (this.terms.along(this.rowCount, z) + (this.shift * dot(z, 0, z, 0, this.size - 1)) / 2) / this.unit
  }
}
