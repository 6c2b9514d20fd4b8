import { type Reals, reals } from '../../platform.js'
import type { Program } from '../program.js'

/**
 * A point of the interior-point method, or a step. Each inequality is a pair of a slack and a multiplier: the rows' pairs
 * come first in the arrays, then the lower bounds', then the upper bounds'. A pair that does not exist has an infinite
 * slack. An equality has only a multiplier.
 */
export class Point {
  readonly z: Reals
  readonly slacks: Reals
  readonly duals: Reals

  constructor(program: Program) {
    this.z = reals(program.stride)
    this.slacks = reals(program.rowCount + 2 * program.size)
    this.duals = reals(program.rowCount + 2 * program.size)
  }
}
