import { clamp } from '../arrays.js'
import { type int, type Reals, reals } from '../platform.js'
import type { ActiveSet } from './active/active-set.js'
import type { Presolve } from './presolve.js'
import type { Program } from './program.js'

/** An interior point this near an active bound is put on it. */
const SNAP = 1e-10

/** The best point so far, in the terms of the problem as it was given. */
export class Answer {
  readonly step: Reals
  readonly rowMultipliers: Reals
  readonly boundMultipliers: Reals
  shift: number = 0
  /** The largest relative error in the KKT conditions. */
  error: number = Infinity

  constructor(variables: int, rowCount: int) {
    this.step = reals(variables)
    this.rowMultipliers = reals(rowCount)
    this.boundMultipliers = reals(variables)
  }

  /** The set must have been evaluated. */
  take(set: ActiveSet, program: Program, presolve: Presolve, error: number): void {
    const { step, boundMultipliers } = this
    const { lower, upper } = program
    const { z, sides, gradient } = set
    for (let j = 0; j < step.length; j++) {
      const side = sides[j]
      const bound = side > 0 ? upper[j] : lower[j]
      step[j] = side !== 0 && Math.abs(z[j] - bound) < SNAP ? bound : clamp(z[j], lower[j], upper[j])
      // Where an interior point has not settled whether a bound is active, it has the bound's multiplier all the same.
      const unsettled =
        error > 0 && Math.abs(set.boundMultipliers[j]) > SNAP * program.unit ? set.boundMultipliers[j] : 0.0
      boundMultipliers[j] = lower[j] === upper[j] || gradient[j] * side < 0 ? -gradient[j] : unsettled
    }
    presolve.restore(this.rowMultipliers, set.multipliers, boundMultipliers)
    this.shift = program.shift
    this.error = error
  }
}
