import { clamp, filledIntegers, filledReals } from '../arrays.js'
import { type Integers, type int, integers, type Reals, reals } from '../platform.js'
import { type Input, Part } from './input.js'
import type { Survey } from './survey.js'

/** Bounds that cross by less than this are equal but for round-off, and so are those this much closer. */
const CROSSING = 1e-9
const TOUCHING = 1e-13

/** Turns linear rows in one variable into bounds, which cost nothing to factor, and gives their multipliers back. */
export class Presolve {
  /** With a last entry for t. */
  readonly lower: Reals
  readonly upper: Reals
  /** By given row: its place among those that are left, or −1. The indefinite matrix comes last. */
  readonly places: Integers
  rowCount: int = 0
  firstEquality: int = 0
  isInfeasible: boolean = false
  /** By given row, if it became a bound. */
  private readonly variables: Integers
  private readonly slopes: Reals
  /** By variable: the given row that sets its bound, or −1. */
  private readonly lowerRows: Integers
  private readonly upperRows: Integers

  constructor(input: Input, survey: Survey, isEnabled: boolean) {
    const n = input.variables
    this.lower = filledReals(n + 1, -Infinity)
    this.upper = filledReals(n + 1, Infinity)
    this.places = integers(input.rowCount + 1)
    this.variables = filledIntegers(input.rowCount + 1, -1)
    this.slopes = reals(input.rowCount)
    this.lowerRows = filledIntegers(n, -1)
    this.upperRows = filledIntegers(n, -1)
    for (let j = 0; j < n; j++) {
      this.lower[j] = input.lower(j)
      this.upper[j] = input.upper(j)
    }
    for (input.rewind(); isEnabled && input.next(); ) {
      const isLinearConstraint = input.row >= input.objectiveCount && survey.curvatures[input.row] === 0
      if (input.kind === Part.Gradient && isLinearConstraint) this.tryRow(input)
    }
    for (let j = 0; j < n; j++) if (this.lowerRows[j] >= 0 || this.upperRows[j] >= 0) this.joinBounds(input, j)
    for (let i = 0; i < input.rowCount; i++) {
      this.places[i] = this.variables[i] < 0 ? this.rowCount : -1
      if (this.variables[i] < 0) this.rowCount++
      if (i < input.firstEquality) this.firstEquality = this.rowCount
    }
    this.places[input.rowCount] = this.rowCount
  }

  readWarmStart(input: Input, multipliers: Reals, boundMultipliers: Reals): void {
    for (let j = 0; j < input.variables; j++) boundMultipliers[j] = input.boundMultiplier(j)
    for (let i = 0; i < input.rowCount; i++) {
      if (this.places[i] >= 0) multipliers[this.places[i]] = input.rowMultiplier(i)
      else boundMultipliers[this.variables[i]] += this.slopes[i] * input.rowMultiplier(i)
    }
  }

  /** Writes the given rows' multipliers. It takes over those of the bounds that stand for rows. */
  restore(given: Reals, multipliers: Reals, boundMultipliers: Reals): void {
    for (let i = 0; i < given.length; i++) given[i] = this.places[i] >= 0 ? multipliers[this.places[i]] : 0
    for (let j = 0; j < boundMultipliers.length; j++) {
      const row = boundMultipliers[j] > 0 ? this.upperRows[j] : this.lowerRows[j]
      if (row < 0 || boundMultipliers[j] === 0) continue
      given[row] = boundMultipliers[j] / this.slopes[row]
      boundMultipliers[j] = 0
    }
  }

  private tryRow(input: Input): void {
    const { row } = input
    let only = -1
    for (let k = 0; k < input.length; k++) {
      if (!input.isInPattern(k)) continue
      if (only >= 0) return
      only = k
    }
    if (only < 0 || input.value(only) === 0) return
    const j = input.index(only)
    const slope = input.value(only)
    const bound = -input.constant(row) / slope
    const isEquality = row >= input.firstEquality
    this.variables[row] = j
    this.slopes[row] = slope
    if ((isEquality || slope > 0) && bound <= this.upper[j]) {
      this.upper[j] = bound
      this.upperRows[j] = row
    }
    if ((isEquality || slope < 0) && bound >= this.lower[j]) {
      this.lower[j] = bound
      this.lowerRows[j] = row
    }
  }

  private joinBounds(input: Input, j: int): void {
    const { lower, upper } = this
    if (upper[j] - lower[j] > TOUCHING) return
    if (lower[j] - upper[j] > CROSSING * Math.max(1, Math.abs(upper[j]))) this.isInfeasible = true
    lower[j] = clamp((lower[j] + upper[j]) / 2, input.lower(j), input.upper(j))
    upper[j] = lower[j]
  }
}
