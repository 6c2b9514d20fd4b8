import {
  type Approximation,
  type Awaitable,
  type Backend,
  type LinearConstraint,
  type Problem,
  type Result,
  solve,
} from '@majorant/core'
import { after, dot, inTurn, tangent, toDense } from '@majorant/core/plugin'
import { idleContext } from '@majorant/surrogates/internal'
import { inverseGram } from '../vectors.js'
import { functionsIn, type NamedFunction } from './black-boxes.js'
import type { Space } from './space.js'

/** One side of a constraint: value ≤ 0, or value = 0. */
interface Row {
  readonly isEquality: boolean
  value(x: Float64Array): Awaitable<number>
  gradient(x: Float64Array, value: number): Awaitable<Float64Array>
}

/** A row holds within `absolute`, if that is also within `relative` of its change across the box. */
const TOLERANCE = { absolute: 1e-9, relative: 1e-11, roundOff: 1e-14 }
const MOST_NEWTON_STEPS = 24
/** Bounds and inequalities that a projection has run into are held for this many steps. */
const STEPS_PER_WORKING_SET = 8

/** The constraints that cost nothing: linear ones, formulas and functions with derivatives. No call breaks them. */
export class ExactConstraints {
  readonly inequalities: NamedFunction[]
  readonly equalities: NamedFunction[]
  readonly linear: readonly LinearConstraint[]
  private readonly rows: Row[]
  private tolerances: number[] = []

  private constructor(
    problem: Problem,
    private readonly space: Space,
  ) {
    const isExact = ({ surrogate }: NamedFunction): boolean => !surrogate.derivativeFree
    this.inequalities = functionsIn(problem, 'constraints').filter(isExact)
    this.equalities = functionsIn(problem, 'equalities').filter(isExact)
    this.linear = problem.linear ?? []
    const run = idleContext(space.lower, space.upper)
    const rowOf = (f: Approximation, isEquality: boolean): Row => ({
      isEquality,
      value: (x) => f.value(x),
      gradient: (x, value) =>
        after(f.model(x, value), (model) => toDense(tangent(model, run.scale).gradient, run.size)),
    })
    this.rows = [
      ...this.inequalities.map(({ surrogate }) => rowOf(surrogate.start(run), false)),
      ...this.equalities.map(({ surrogate }) => rowOf(surrogate.start(run), true)),
      ...this.linear.flatMap((constraint) => linearRows(constraint, run.size)),
    ]
  }

  static async of(problem: Problem, space: Space): Promise<ExactConstraints> {
    const exact = new ExactConstraints(problem, space)
    const x = space.fromUnit(space.free.map((_, k) => 1 / Math.log(k + 4)))
    exact.tolerances = await inTurn(exact.rows, async (row) => {
      const value = await row.value(x)
      const size = Math.abs(value) + Math.hypot(...exact.unitSlopes(await row.gradient(x, value))) || 1
      const { absolute, relative, roundOff } = TOLERANCE
      return size < Infinity ? Math.max(Math.min(absolute, relative * size), roundOff * size) : absolute
    })
    return exact
  }

  get isEmpty(): boolean {
    return this.rows.length === 0
  }

  async hold(x: Float64Array): Promise<boolean> {
    return (await this.values(x)).every((value, k) => this.holds(value, k))
  }

  async violation(x: Float64Array): Promise<number> {
    return Math.max(0, ...(await this.values(x)).map((value, k) => (this.rows[k].isEquality ? Math.abs(value) : value)))
  }

  /** x if it meets the constraints, or else a near point that does, by Newton steps of least length. It may find none. */
  async project(from: Float64Array): Promise<Float64Array | undefined> {
    const { rows, space } = this
    const [working, held] = [new Set<number>(), new Set<number>()]
    let x = from
    for (let steps = 0; steps < MOST_NEWTON_STEPS; steps++) {
      const values = await this.values(x)
      if (values.every((value, k) => this.holds(value, k))) return x
      if (!values.every(Number.isFinite)) return undefined
      if (steps % STEPS_PER_WORKING_SET === 0) for (const set of [working, held]) set.clear()
      for (const [k, row] of rows.entries()) if (row.isEquality || !this.holds(values[k], k)) working.add(k)

      const [normals, distances]: [Float64Array[], number[]] = [[], []]
      for (const k of working) {
        const slopes = this.unitSlopes(await rows[k].gradient(x, values[k])).map((s, j) => (held.has(j) ? 0 : s))
        const length = Math.hypot(...slopes) || Infinity
        normals.push(slopes.map((slope) => slope / length))
        distances.push((rows[k].isEquality ? values[k] : Math.max(0, values[k] + this.tolerances[k])) / length)
      }
      const multipliers = inverseGram(normals).map((row) => dot(row, Float64Array.from(distances)))
      const step = space.free.map((_, j) => -normals.reduce((sum, normal, k) => sum + multipliers[k] * normal[j], 0))
      if (!step.every(Number.isFinite)) return undefined
      x = space.step(x, step)
      for (const [k, j] of space.free.entries()) {
        if (step[k] !== 0 && x[j] === (step[k] < 0 ? space.lower[j] : space.upper[j])) held.add(k)
      }
    }
    return undefined
  }

  /** The nearest point that meets the constraints, by the local method. Slower than `project`, it can tell if none does. */
  nearest(x: Float64Array, backend: Backend): Promise<Result> {
    const { space } = this
    const byName = (functions: NamedFunction[]) => Object.fromEntries(functions.map((f) => [f.name, f.surrogate]))
    const problem: Problem = {
      objectives: [space.squaredDistanceFrom(x)],
      constraints: byName(this.inequalities),
      equalities: byName(this.equalities),
      linear: this.linear,
      lower: space.lower,
      upper: space.upper,
    }
    return solve(problem, { backend, start: x, lookAround: false })
  }

  private values(x: Float64Array): Awaitable<number[]> {
    return inTurn(this.rows, (row) => row.value(x))
  }

  private holds(value: number, k: number): boolean {
    return (this.rows[k].isEquality ? Math.abs(value) : value) <= this.tolerances[k]
  }

  /** A gradient in unit coordinates. Discrete variables cannot follow it. */
  private unitSlopes(gradient: Float64Array): Float64Array {
    const { free, continuous, width } = this.space
    const slopes = new Float64Array(free.length)
    for (const k of continuous) slopes[k] = gradient[free[k]] * width[k]
    return slopes
  }
}

export function denseCoefficients({ coefficients }: LinearConstraint, size: number): Float64Array {
  if (typeof coefficients === 'number') return new Float64Array(size).fill(coefficients)
  return 'indices' in coefficients ? toDense(coefficients, size) : Float64Array.from(coefficients)
}

function linearRows(constraint: LinearConstraint, size: number): Row[] {
  const { min = -Infinity, max = Infinity } = constraint
  const side = (sign: number, limit: number): Row => {
    const gradient = denseCoefficients(constraint, size).map((entry) => sign * entry)
    return { isEquality: min === max, value: (x) => dot(gradient, x) - sign * limit, gradient: () => gradient }
  }
  return [...(max < Infinity ? [side(1, max)] : []), ...(min > -Infinity && min < max ? [side(-1, min)] : [])]
}
