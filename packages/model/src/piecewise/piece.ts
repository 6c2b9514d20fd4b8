import type { Functions, LinearConstraint, Problem, Result, Surrogate } from '@majorant/core'
import { scale } from '../graph/algebra.js'
import type { Jumps, Sides } from './jumps.js'

/** A problem on one piece: its functions there, and constraints that keep each test on its side. */
export class Piece {
  readonly problem: Problem
  private readonly ownConstraints: number
  private readonly addedConstraints: number
  private readonly addedLinear: number

  /** `margins` keep a point off the border, relative to each test's size: first where the border is in the piece, then where not. */
  constructor(whole: Problem, jumps: Jumps, sides: Sides, [closed, open]: readonly [number, number]) {
    const { formulas } = jumps
    const curved: [string, Surrogate][] = []
    const linear: LinearConstraint[] = []
    for (const [test, isLow] of sides) {
      const name = `the condition of an if (${curved.length + linear.length + 1})`
      const side = scale(isLow ? 1 : -1, jumps.resolved({ weight: 1, node: test }, sides))
      const margin = (isLow ? closed : open) * jumps.sizeOf(test)
      const row = formulas.asLinear(side)
      if (row) linear.push({ name, coefficients: row.coefficients, max: -row.constant - margin })
      else curved.push([name, formulas.automatic(formulas.algebra.sum([side, margin]))])
    }
    const on = (functions: Functions = {}, more: [string, Surrogate][] = []): Functions => {
      const entries = [...Object.entries(functions).map(([name, f]) => [name, jumps.on(sides, f)] as const), ...more]
      return Array.isArray(functions) ? entries.map(([, f]) => f) : Object.fromEntries(entries)
    }
    this.problem = {
      ...whole,
      objectives: on(whole.objectives),
      constraints: on(whole.constraints, curved),
      equalities: on(whole.equalities),
      linear: [...(whole.linear ?? []), ...linear],
    }
    this.ownConstraints = Object.keys(whole.constraints ?? {}).length
    this.addedConstraints = curved.length
    this.addedLinear = linear.length
  }

  get isConvex(): boolean {
    const { objectives, constraints = {}, equalities = {} } = this.problem
    const functions = [...Object.values(objectives), ...Object.values(constraints)]
    return functions.every(({ convex }) => convex) && Object.values(equalities).every(({ kind }) => kind === 'linear')
  }

  /** A result without the constraints that the user did not write. */
  withoutBorders(result: Result): Result {
    const { ownConstraints, addedConstraints, addedLinear } = this
    const constraints = result.constraints
      .slice(0, result.constraints.length - addedLinear)
      .toSpliced(ownConstraints, addedConstraints)
    const names = new Set(constraints.map(({ name }) => name))
    return {
      ...result,
      constraints,
      multipliers: { ...result.multipliers, beta: result.multipliers.beta.slice(0, ownConstraints) },
      ...(result.conflict && { conflict: result.conflict.filter((name) => names.has(name)) }),
    }
  }
}
