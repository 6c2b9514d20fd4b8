import type { Approximation, Derivatives, Model, RunContext, SparseVector, Surrogate } from '@majorant/core'
import { adaptive, dc } from '@majorant/surrogates'
import { addDerivatives, addModels } from '@majorant/surrogates/internal'
import type { Split } from '../curvature/terms.js'
import { Modeller } from '../derivatives/modeller.js'
import { Prover } from '../derivatives/prover.js'
import { QuadraticModeller } from '../derivatives/quadratic-modeller.js'
import { Quadratics } from '../derivatives/quadratics.js'
import { Tape } from '../derivatives/tape.js'
import { Batcher, type Seat } from '../families/batcher.js'
import { membersOf, spanOf, writtenOut } from '../families/members.js'
import { type Row, rowOf } from '../families/rows.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { AFFINE, type Node, nodesUnder, QUADRATIC } from '../graph/node.js'

const NO_CURVATURE: Split = {}

/**
 * Makes surrogates of a problem's formulas. Many small smooth terms of one form are evaluated as a family, in batches.
 * All else shares one tape, so a common part is evaluated once a point.
 */
export class Formulas {
  private readonly tape: Tape
  private readonly quadratics: Quadratics
  private readonly prover: Prover
  private readonly batcher: Batcher
  private readonly origin: Float64Array
  private readonly quadraticModellers = new Map<Node, QuadraticModeller>()

  constructor(readonly algebra: Algebra) {
    this.tape = new Tape(algebra.graph)
    this.quadratics = new Quadratics(this.tape)
    this.prover = new Prover(algebra, this.quadratics)
    this.batcher = new Batcher(algebra.graph, this.quadratics.splitter)
    this.origin = new Float64Array(algebra.graph.size)
  }

  /** The best surrogate that the formula's structure allows. An equality's models show its concave kinks too. */
  automatic(formula: Scalar, isEquality = false): Surrogate {
    const root = this.algebra.nodeOf(formula)
    const operations = this.spendOn(root)
    const row = rowOf(root, isEquality, this.tape.sum)
    const seat = this.batcher.add(row)
    const rest = seat.modeller && row.rest.length > 0 ? this.nodeOf(this.algebra.sum(row.rest)) : undefined
    const convex = this.proveConvex(root, row, seat, rest, isEquality)
    // What is sure to stay on the graph is written out now, while the limits count.
    const staysOnGraph = row.rest.length > 0 && !seat.modeller
    const start = this.starter(staysOnGraph ? this.nodeOf(formula) : root, seat, rest, isEquality)
    if (root.kind > QUADRATIC) return adaptive({ kind: 'formula', convex, operations, start })
    return { kind: root.kind === AFFINE ? 'linear' : 'quadratic', convex, exact: convex, operations, start }
  }

  /** Values and tangents alone, for a surrogate that brings its own curvature. */
  firstOrder(formula: Scalar): Surrogate {
    const node = this.nodeOf(formula)
    const start: Surrogate['start'] = ({ scale }) => this.tangents(node, scale)
    return { kind: 'formula', convex: this.isConvex(node), operations: this.spendOn(node), start }
  }

  /** Example 3.3. For two convex quadratics it needs no check, and is the tangent with the first one's curvature. */
  difference(plus: Scalar, minus: Scalar): Surrogate {
    const [kept, linearised] = [plus, minus].map((part) => this.nodeOf(part))
    const isProved = [kept, linearised].every((node) => node.kind <= QUADRATIC && this.isConvex(node))
    if (!isProved) return dc(this.automatic(plus), this.firstOrder(minus))
    const [curvature, concavity] = [kept, linearised].map((node) =>
      node.kind === AFFINE ? undefined : this.quadratics.convexPart(node, 1)?.curvature,
    )
    const whole = this.nodeOf(this.algebra.difference(plus, minus))
    const split = { curvature, concavity }
    const start: Surrogate['start'] = ({ scale }) => this.tangents(whole, scale, split)
    return { kind: 'dc', convex: this.isConvex(whole), operations: this.spendOn(whole), start }
  }

  /** The formula as coefficients · x + constant, if it is that. */
  asLinear(formula: Scalar): { coefficients: SparseVector; constant: number } | undefined {
    const node = this.algebra.nodeOf(formula)
    if (node.kind !== AFFINE) return undefined
    const steps = nodesUnder(node)
    this.spendOn(node, steps)
    const constant = steps.some(({ op }) => op === 'sum') ? this.tape.evaluate(steps, this.origin) : 0
    return { coefficients: this.tape.coefficients(node), constant }
  }

  evaluator(formula: Scalar): (x: Float64Array) => number {
    const steps = this.tape.stepsTo(this.nodeOf(formula))
    return (x) => this.tape.evaluate(steps, x)
  }

  isConvex(node: Node): boolean {
    return this.prover.isConvex(node)
  }

  /** Whether a function is convex. It also tells the seat whether the elements are. */
  private proveConvex(root: Node, row: Row, seat: Seat, rest: Node | undefined, isEquality: boolean): boolean {
    const { modeller } = seat
    const isOnGraph = !modeller && (row.members.length === 0 || row.rest.length > 0)
    const elements = isOnGraph
      ? undefined
      : this.prover.areConvex(row, modeller && (() => modeller.isQuadraticPartConvex(this.origin)))
    seat.isConvex = elements === true
    if (elements && (!rest || this.isConvex(rest))) return true
    // Quadratics in the rest and among the elements may make up for each other.
    if (elements !== undefined && !row.rest.some(({ node }) => node.kind === QUADRATIC)) return false
    // Little use is made of an equality's convexity, so a family of them is not written out to prove it.
    if ((isEquality && !isOnGraph) || !this.isConvex(root)) return false
    // Apart, the two would not have the exact model that their sum has.
    if (rest) seat.modeller = undefined
    seat.isConvex = true
    return true
  }

  /** It is a method of its own so that the function does not hold on to the row. */
  private starter(root: Node, seat: Seat, rest: Node | undefined, isEquality: boolean): Surrogate['start'] {
    return (run) => {
      this.batcher.settle()
      if (!seat.modeller) return this.onGraph(this.nodeOf({ weight: 1, node: root }), run, isEquality)
      const elements = seat.modeller.start(seat.index, run)
      return rest ? sumOf(elements, this.onGraph(rest, run, isEquality), run.size) : elements
    }
  }

  /** Tangent planes, with a curvature that is known or none. */
  private tangents(node: Node, scale: Float64Array, split = NO_CURVATURE): Approximation {
    const quadratic = this.asQuadratic(node)
    if (quadratic) return { value: quadratic.value, model: (y) => quadratic.model(y, split) }
    const modeller = new Modeller(this.tape, this.quadratics, node, scale)
    const curved = (y: Float64Array, constant: number): Model => ({
      constant,
      gradient: modeller.plane(y).gradient,
      ...split,
    })
    return { value: modeller.value, model: split === NO_CURVATURE ? (y) => modeller.plane(y) : curved }
  }

  /** Nothing unless the node is a quadratic with a dense gradient. */
  private asQuadratic(node: Node): QuadraticModeller | undefined {
    let modeller = this.quadraticModellers.get(node)
    if (!modeller && node.kind === QUADRATIC && 2 * this.tape.supportOf(node).length > this.origin.length) {
      modeller = new QuadraticModeller(this.tape, this.quadratics, node)
      this.quadraticModellers.set(node, modeller)
    }
    return modeller
  }

  private onGraph(node: Node, { scale }: RunContext, isEquality: boolean): Approximation {
    const quadratic = this.asQuadratic(node)
    if (quadratic) return quadratic.start(scale)
    const modeller = new Modeller(this.tape, this.quadratics, node, scale)
    const approximation: Approximation = { value: modeller.value, model: (y) => modeller.model(y) }
    if (this.tape.hasDerivatives(node)) approximation.derivatives = (y, order) => modeller.derivatives(y, order)
    else if (isEquality) approximation.model = (y) => ({ ...modeller.model(y), minima: modeller.minima(y) })
    if (node.kind > QUADRATIC) approximation.review = (review) => modeller.review(review)
    return approximation
  }

  /** A formula for the tape, which knows no families. */
  private nodeOf(formula: Scalar): Node {
    return this.algebra.nodeOf(writtenOut(this.algebra, formula))
  }

  /**
   * Each function keeps its own list of steps and its own gradient, so both count toward the limits. Gives the number of
   * arithmetic operations in a value.
   */
  private spendOn(root: Node, steps = nodesUnder(root)): number {
    const { budget } = this.algebra.graph
    budget.spend('loopSteps', steps.length)
    budget.spend('coefficients', root.reach)
    return steps.reduce((sum, node) => sum + operationsIn(node), 1)
  }
}

function operationsIn(node: Node): number {
  const { op, matrix, args, reach } = node
  if (op !== 'family') return matrix?.length ?? (op === 'dot' ? reach : args.length)
  const [from, to] = spanOf(node)
  return (to - from) * membersOf(node).operations
}

/** Both answer at once, as all formulas do. */
function sumOf(a: Approximation, b: Approximation, size: number): Approximation {
  const [first, second] = [a.derivatives, b.derivatives]
  return {
    value: (x) => (a.value(x) as number) + (b.value(x) as number),
    model: (y, value) => addModels(a.model(y, value) as Model, b.model(y, value) as Model, size),
    derivatives:
      first &&
      second &&
      ((y, order) => addDerivatives(first(y, order) as Derivatives, second(y, order) as Derivatives, size)),
    review:
      (a.review || b.review) &&
      ((review) => {
        a.review?.(review)
        b.review?.(review)
      }),
  }
}
