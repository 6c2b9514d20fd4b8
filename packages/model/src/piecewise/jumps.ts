import type { Approximation, SparseVector, Surrogate } from '@majorant/core'
import { adaptive } from '@majorant/surrogates'
import { Fault } from '../fault.js'
import { LinearForm } from '../formula/linear-form.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { type Node, nodesUnder } from '../graph/node.js'
import { substitute } from '../graph/substitute.js'

/** What is needed of a problem's formulas. */
interface Formulas {
  readonly algebra: Algebra
  automatic(formula: Scalar): Surrogate
  asLinear(formula: Scalar): { coefficients: SparseVector; constant: number } | undefined
  evaluator(formula: Scalar): (x: Float64Array) => number
}

/** A piece: for the test of each `if` that counts in it, whether that test is at most 0. */
export type Sides = ReadonlyMap<Node, boolean>

/** The function plus − minus, and how its surrogate is made. */
interface Jumping {
  readonly parts: readonly Scalar[]
  make(parts: readonly Scalar[]): Surrogate
}

/** A point this near a jump, relative to its test's size, is on it. */
const ON_JUMP = 1e-9

const termOf = (node: Node): Scalar => ({ weight: 1, node })

/** The functions of a problem that jump, and their continuous pieces. */
export class Jumps {
  private readonly functions = new Map<Surrogate, Jumping>()

  /** `branches` are the nodes whose two sides do not meet. */
  constructor(
    readonly formulas: Formulas,
    private readonly branches: ReadonlySet<Node>,
  ) {}

  get count(): number {
    return this.functions.size
  }

  has(surrogate: Surrogate): boolean {
    return this.functions.has(surrogate)
  }

  /** What `make` gives, or for parts that jump, a surrogate that stands for all their pieces. */
  surrogateOf(parts: readonly Scalar[], make: Jumping['make'], keys: Pick<Surrogate, 'maximized'> = {}): Surrogate {
    const jumps = this.branches.size > 0 && parts.some((part) => this.testsUnder(part).length > 0)
    if (!jumps) return keys.maximized ? { ...make(parts), ...keys } : make(parts)
    const jumping = { parts, make: (resolved: readonly Scalar[]) => ({ ...make(resolved), ...keys }) }
    const surrogate = { ...this.whole(jumping), kind: 'piecewise', ...keys }
    this.functions.set(surrogate, jumping)
    return surrogate
  }

  /** The piece that `decide` leads to. It is asked once about each test outside the branches that are not taken. */
  sidesOf(surrogates: readonly Surrogate[], decide: (test: Node) => boolean): Sides {
    return this.decided(
      surrogates.flatMap((surrogate) => this.functions.get(surrogate)?.parts ?? []),
      decide,
    )
  }

  /** A function on one piece. */
  on(sides: Sides, surrogate: Surrogate): Surrogate {
    const jumping = this.functions.get(surrogate)
    return jumping ? jumping.make(jumping.parts.map((part) => this.resolved(part, sides))) : surrogate
  }

  /** A formula with each `if` that jumps replaced by one of its branches. */
  resolved(formula: Scalar, sides: Sides): Scalar {
    return substitute(this.formulas.algebra, formula, (node) =>
      this.branches.has(node) ? termOf(node.args[sides.get(node.args[0]) ? 1 : 2]) : undefined,
    )
  }

  valueAt(node: Node, x: Float64Array): number {
    return this.formulas.evaluator(termOf(node))(x)
  }

  /** The size of the numbers that a test compares. */
  sizeOf(test: Node): number {
    const { constant } = new LinearForm(this.formulas.algebra.graph.budget, termOf(test))
    return Math.abs(constant) || Math.min(1, test.high - test.low)
  }

  /**
   * A function's value at x, and by how much it jumps as each test that counts changes side. Steps add up when each
   * test has a term of its own. Those that share one have the step NaN.
   */
  stepsOf(
    surrogate: Surrogate,
    counts: (test: Node) => boolean,
    x: Float64Array,
  ): { value: number; steps: Map<Node, number> } {
    const { algebra } = this.formulas
    const [plus, minus] = this.functions.get(surrogate)?.parts ?? [0, 0]
    const whole = algebra.difference(plus, minus)
    const steps = new Map<Node, number>()
    for (const [atom, weight] of new LinearForm(algebra.graph.budget, whole).terms) {
      if (typeof atom === 'number') continue
      const tests = this.testsUnder(termOf(atom)).filter(counts)
      for (const test of tests)
        steps.set(test, (steps.get(test) ?? 0) + (tests.length > 1 ? Number.NaN : weight * this.stepOf(atom, test, x)))
    }
    return { value: this.formulas.evaluator(whole)(x), steps }
  }

  private stepOf(node: Node, crossed: Node, x: Float64Array): number {
    const sides = this.decided([termOf(node)], (test) => this.valueAt(test, x) <= 0 !== (test === crossed))
    try {
      return this.formulas.evaluator(this.resolved(termOf(node), sides))(x) - this.valueAt(node, x)
    } catch (error) {
      if (error instanceof Fault) return Number.NaN
      throw error
    }
  }

  private testsUnder(formula: Scalar): Node[] {
    if (typeof formula === 'number') return []
    return [...new Set(nodesUnder(formula.node).flatMap((node) => (this.branches.has(node) ? node.args[0] : [])))]
  }

  private decided(formulas: readonly Scalar[], decide: (test: Node) => boolean): Sides {
    const sides = new Map<Node, boolean>()
    const reached = new Set(formulas.flatMap((formula) => (typeof formula === 'number' ? [] : formula.node)))
    for (const node of reached) {
      if (this.branches.has(node)) {
        const [test, low, high] = node.args
        if (!sides.has(test)) sides.set(test, decide(test))
        reached.add(test).add(sides.get(test) ? low : high)
      } else for (const arg of node.args) reached.add(arg)
    }
    return sides
  }

  /** For a caller that does not go piece by piece. On a jump there is no slope, so no point there can be certified. */
  private whole({ parts, make }: Jumping): Surrogate {
    const { formulas } = this
    const value = formulas.evaluator(formulas.algebra.difference(parts[0], parts[1]))
    const start: Surrogate['start'] = (run) => {
      let latest: { key: string; approximation: Approximation } | undefined
      return {
        value,
        model: (y, constant) => {
          const sides = this.decided(parts, (test) => this.valueAt(test, y) <= 0)
          if ([...sides.keys()].some((test) => Math.abs(this.valueAt(test, y)) <= ON_JUMP * this.sizeOf(test))) {
            run.warn(`${run.name} jumps at a point that the run reached. Solve the whole problem as its file gives it.`)
            return { constant, gradient: new Float64Array(run.size).fill(Number.NaN) }
          }
          const key = keyOf(sides)
          if (latest?.key !== key)
            latest = { key, approximation: make(parts.map((part) => this.resolved(part, sides))).start(run) }
          return latest.approximation.model(y, constant)
        },
      }
    }
    return adaptive({ kind: 'piecewise', start })
  }
}

export function keyOf(sides: Sides): string {
  return [...sides].map(([test, isLow]) => (isLow ? test.id : -test.id - 1)).join()
}
