import type { SparseVector } from '@majorant/core'
import { scaledSlope } from '@majorant/core/plugin'
import { WIDEST_DENSE } from '@majorant/surrogates/internal'
import type { Graph } from '../graph/graph.js'
import { AFFINE, type Node, nodesUnder } from '../graph/node.js'
import { NO_ENTRIES, SparseSum } from '../sparse.js'
import { activePiece, partial } from './operations.js'

const UNIT = Float64Array.of(1)

/**
 * The values and gradients of a graph's nodes at the latest point, each worked out once however many functions use it.
 * Nothing here waits, so runs that take turns with one tape only cost each other a fresh evaluation.
 */
export class Tape {
  readonly sum: SparseSum
  private point?: Float64Array
  private stamp = 0
  private readonly forward = new Map<Node, readonly Node[]>()
  private readonly backward = new Map<Node, readonly Node[]>()
  private readonly supports = new Map<Node, Int32Array>()
  private readonly smoothness = new Map<Node, boolean>()

  constructor(readonly graph: Graph) {
    this.sum = new SparseSum(graph.size)
  }

  /** The nodes to evaluate for a root, in order. */
  stepsTo(root: Node): readonly Node[] {
    let steps = this.forward.get(root)
    if (!steps) {
      steps = nodesUnder(root)
      this.forward.set(root, steps)
    }
    return steps
  }

  /** The nodes that a reverse sweep from a root meets, in order. It ends at affine ones, whose gradients are known. */
  stepsFrom(root: Node): readonly Node[] {
    let steps = this.backward.get(root)
    if (!steps) {
      steps = nodesUnder(root, (node) => node.kind === AFFINE).reverse()
      for (const node of steps) if (node.kind === AFFINE) this.coefficients(node)
      this.backward.set(root, steps)
    }
    return steps
  }

  /** The variables that a root depends on, in order. */
  supportOf(root: Node): Int32Array {
    let support = this.supports.get(root)
    if (!support) {
      for (const { op, constant, vector } of this.stepsTo(root)) {
        if (op === 'variable') this.sum.addEntry(constant, 1)
        else if (op === 'dot') this.sum.add(1, vector as SparseVector)
      }
      support = this.sum.take().indices
      this.supports.set(root, support)
    }
    return support
  }

  /** Not with corners, nor where the Hessian is dense over so many variables that only a model's factors can hold it. */
  hasDerivatives(root: Node): boolean {
    let isSmooth = this.smoothness.get(root)
    if (isSmooth === undefined) {
      const steps = this.stepsTo(root)
      const isNarrow = ({ op, kind, reach }: Node): boolean => op === 'sum' || kind === AFFINE || reach <= WIDEST_DENSE
      isSmooth =
        !steps.some(({ op }) => op === 'max' || op === 'branch') &&
        (this.supportOf(root).length <= WIDEST_DENSE || steps.every(isNarrow))
      this.smoothness.set(root, isSmooth)
    }
    return isSmooth
  }

  /** Runs the steps to a root, and gives its value. */
  evaluate(steps: readonly Node[], x: Float64Array): number {
    if (x !== this.point) {
      this.point = x
      this.stamp++
    }
    const { stamp } = this
    const root = steps[steps.length - 1]
    if (root.valueStamp === stamp) return root.value
    for (let k = 0; k < steps.length; k++) {
      const node = steps[k]
      if (node.valueStamp === stamp) continue
      node.evaluate(node, x)
      node.valueStamp = stamp
    }
    return root.value
  }

  /** The gradient of an affine node. */
  coefficients(root: Node): SparseVector {
    if (root.vector) return root.vector
    if (root.op === 'variable') root.vector = { indices: Int32Array.of(root.constant), values: UNIT }
    else if (root.args.length === 1 && root.weights[0] === 1 && root.args[0].op !== 'sum') {
      root.vector = this.coefficients(root.args[0])
    } else {
      root.adjoint = 1
      for (const node of nodesUnder(root, (inner) => inner.vector !== undefined).reverse()) {
        const { adjoint, args, weights } = node
        node.adjoint = 0
        if (node.op === 'variable') this.sum.addEntry(node.constant, adjoint)
        else if (node.vector) this.sum.add(adjoint, node.vector)
        else for (let k = 0; k < args.length; k++) args[k].adjoint += adjoint * weights[k]
      }
      root.vector = this.sum.take()
    }
    return root.vector
  }

  /** The gradient of an evaluated node along its active pieces, in forward mode: `root.multiple` times the result. */
  direction(root: Node): SparseVector {
    if (root.kind === AFFINE) return this.coefficients(root)
    const pending = [root]
    while (pending.length > 0) {
      const waiting = pending.length
      const node = pending[waiting - 1]
      if (node.gradientStamp !== this.stamp) {
        for (const arg of node.args) {
          if (arg.kind === AFFINE) this.coefficients(arg)
          else if (arg.gradientStamp !== this.stamp) pending.push(arg)
        }
        if (pending.length > waiting) continue
        this.applyChainRule(node)
      }
      pending.pop()
    }
    return root.vector as SparseVector
  }

  /** How much the k-th piece of a maximum or a norm changes over a typical step. */
  typicalChange({ args, weights }: Node, k: number, scale: Float64Array): number {
    return scaledSlope(this.direction(args[k]), scale) * Math.abs(weights[k] * args[k].multiple)
  }

  private applyChainRule(node: Node): void {
    const { args } = node
    node.gradientStamp = this.stamp
    if (node.op === 'max' || args.length === 1) {
      const k = node.op === 'max' ? activePiece(node) : 0
      node.vector = k < 0 ? NO_ENTRIES : args[k].vector
      node.multiple = k < 0 ? 0 : partial(node, k) * args[k].multiple
      return
    }
    for (let k = 0; k < args.length; k++) {
      const slope = partial(node, k)
      if (slope !== 0) this.sum.add(slope * args[k].multiple, args[k].vector as SparseVector)
    }
    node.vector = this.sum.takeLike(node.vector)
  }
}
