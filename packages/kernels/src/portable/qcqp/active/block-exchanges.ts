import { clamp } from '../../arrays.js'
import type { int } from '../../platform.js'
import type { InertiaCorrection } from '../inertia-correction.js'
import type { Program } from '../program.js'
import type { NewtonSystem } from '../systems/newton-system.js'
import { ActiveSet } from './active-set.js'

const EXACT = 1e-12
const MOST_WEIGHT = 1e2

/**
 * For sparse programs. Steps are whole: all limits that one passes join the set at once, and all that pull the wrong way
 * leave (the primal-dual active set method of Hintermüller, Ito and Kunisch, 2002).
 */
export class BlockExchanges extends ActiveSet {
  constructor(program: Program, inertia: InertiaCorrection) {
    super(program, inertia, EXACT, MOST_WEIGHT)
  }

  protected override factor(residual: number): NewtonSystem | null {
    // The steps are refined, so a set whose equations they leave unmet has no solution.
    if (this.fullSteps > 1 && residual > this.lastResidual / 2) return null
    if (this.program.isQp && this.fullSteps > 0) return this.inertia.system
    this.setDiagonals(0)
    return this.factorWithShift() ? this.inertia.system : null
  }

  protected override takeStep(): int {
    const { z, sides, isActive, step, multipliers, multiplierStep, gradient, slopes, curvatures, exact } = this
    const { size, rowCount, firstLimit, firstEquality, lower, upper, values, norms, unit } = this.program
    let changes = 0
    for (let j = 0; j < size; j++) {
      const side = sides[j]
      const reached = side === 0 ? z[j] + step[j] : this.boundOf(j)
      if (side === 0) sides[j] = reached > upper[j] + 0.01 * exact ? 1 : reached < lower[j] - 0.01 * exact ? -1 : 0
      else if (lower[j] < upper[j] && gradient[j] * side > exact * unit) sides[j] = 0
      z[j] = clamp(reached, lower[j], upper[j])
      if (sides[j] !== side) changes++
    }
    for (let i = firstLimit; i < rowCount; i++) {
      multipliers[i] += multiplierStep[i]
      if (i >= firstEquality) continue
      const excess =
        isActive[i] === 1 ? (-multipliers[i] * norms[i]) / unit : (values[i] + slopes[i] + curvatures[i]) / norms[i]
      if (multipliers[i] < 0) multipliers[i] = 0
      if (excess <= exact) continue
      isActive[i] = 1 - isActive[i]
      changes++
    }
    return changes
  }
}
