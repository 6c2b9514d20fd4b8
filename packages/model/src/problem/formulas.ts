import type { Approximation, SparseVector, Surrogate } from '@majorant/core'
import { after } from '@majorant/core/plugin'
import { adaptive, dc } from '@majorant/surrogates'
import { WIDEST_DENSE } from '@majorant/surrogates/internal'
import { Modeller } from '../derivatives/modeller.js'
import { Quadratics } from '../derivatives/quadratics.js'
import { Tape } from '../derivatives/tape.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { isConvex } from '../graph/convexity.js'
import { AFFINE, type Node, nodesUnder, QUADRATIC } from '../graph/node.js'

/** Makes surrogates of a problem's formulas. They share one tape, so a common part is evaluated once a point. */
export class Formulas {
  private readonly tape: Tape
  private readonly quadratics: Quadratics
  private readonly origin: Float64Array

  constructor(readonly algebra: Algebra) {
    this.tape = new Tape(algebra.graph)
    this.quadratics = new Quadratics(this.tape)
    this.origin = new Float64Array(algebra.graph.size)
  }

  /** The best surrogate that the formula's structure allows. An equality's models show its concave kinks too. */
  automatic(formula: Scalar, isEquality = false): Surrogate {
    const node = this.nodeOf(formula)
    const convex = this.isConvex(node)
    const hasDerivatives = this.hasDerivatives(node)
    const operations = this.operationsOf(node)
    const start: Surrogate['start'] = ({ scale }) => {
      const modeller = new Modeller(this.tape, this.quadratics, node, scale)
      const approximation: Approximation = { value: (x) => modeller.value(x), model: (y) => modeller.model(y) }
      if (hasDerivatives) approximation.derivatives = (y, order) => modeller.derivatives(y, order)
      else if (isEquality) approximation.model = (y) => ({ ...modeller.model(y), minima: modeller.minima(y) })
      if (node.kind > QUADRATIC) approximation.review = (review) => modeller.review(review)
      return approximation
    }
    if (node.kind > QUADRATIC) return adaptive({ kind: 'formula', convex, operations, start })
    return { kind: node.kind === AFFINE ? 'linear' : 'quadratic', convex, exact: convex, operations, start }
  }

  /** Values and tangents alone, for a surrogate that brings its own curvature. */
  firstOrder(formula: Scalar): Surrogate {
    const node = this.nodeOf(formula)
    const start: Surrogate['start'] = ({ scale }) => {
      const modeller = new Modeller(this.tape, this.quadratics, node, scale)
      return { value: (x) => modeller.value(x), model: (y) => modeller.plane(y) }
    }
    return { kind: 'formula', convex: this.isConvex(node), operations: this.operationsOf(node), start }
  }

  /** Example 3.3. For two convex quadratics it needs no check, and is the tangent with the first one's curvature. */
  difference(plus: Scalar, minus: Scalar): Surrogate {
    const [kept, linearised] = [plus, minus].map((part) => this.nodeOf(part))
    const isProved = [kept, linearised].every((node) => node.kind <= QUADRATIC && this.isConvex(node))
    if (!isProved) return dc(this.automatic(plus), this.firstOrder(minus))
    const [curvature, concavity] = [kept, linearised].map((node) =>
      node.kind === AFFINE ? undefined : this.quadratics.convexPart(node, 1)?.curvature,
    )
    const whole = this.firstOrder(this.algebra.difference(plus, minus))
    const start: Surrogate['start'] = (run) => {
      const { value, model } = whole.start(run)
      return {
        value,
        model: (y, constant) =>
          after(model(y, constant), ({ gradient }) => ({ constant, gradient, curvature, concavity })),
      }
    }
    return { kind: 'dc', convex: whole.convex, operations: whole.operations, start }
  }

  /** The formula as coefficients · x + constant, if it is that. */
  asLinear(formula: Scalar): { coefficients: SparseVector; constant: number } | undefined {
    const node = this.nodeOf(formula)
    if (node.kind !== AFFINE) return undefined
    return { coefficients: this.tape.coefficients(node), constant: this.tape.evaluate(nodesUnder(node), this.origin) }
  }

  evaluator(formula: Scalar): (x: Float64Array) => number {
    const steps = this.tape.stepsTo(this.algebra.nodeOf(formula))
    return (x) => this.tape.evaluate(steps, x)
  }

  isConvex(node: Node): boolean {
    return isConvex(node, this.algebra, (part, sign) => this.quadratics.convexPart(part, sign) !== undefined)
  }

  private operationsOf(root: Node): number {
    const costOf = ({ matrix, vector, op, args }: Node): number =>
      matrix?.length ?? (op === 'dot' ? (vector as SparseVector).values.length : args.length)
    return this.tape.stepsTo(root).reduce((sum, node) => sum + costOf(node), 1)
  }

  /** Not with corners, nor where the Hessian is dense over so many variables that only a model's factors can hold it. */
  private hasDerivatives(root: Node): boolean {
    const isNarrow = (node: Node): boolean => node.op === 'sum' || node.kind === AFFINE || node.reach <= WIDEST_DENSE
    const steps = this.tape.stepsTo(root)
    if (steps.some(({ op }) => op === 'max' || op === 'branch')) return false
    return steps.every(isNarrow) || this.tape.supportOf(root).length <= WIDEST_DENSE
  }

  /** Each function keeps its own list of steps and its own gradient, so both count toward the limits. */
  private nodeOf(formula: Scalar): Node {
    const node = this.algebra.nodeOf(formula)
    const { budget } = this.algebra.graph
    budget.spend('loopSteps', this.tape.stepsTo(node).length)
    budget.spend('coefficients', node.reach)
    return node
  }
}
