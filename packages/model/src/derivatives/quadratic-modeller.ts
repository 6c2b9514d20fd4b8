import type { Approximation, Coefficients, Derivatives, Model, SparseSymmetric } from '@majorant/core'
import { addScaled } from '@majorant/core/plugin'
import { Assembly } from '../curvature/assembly.js'
import type { Split } from '../curvature/terms.js'
import { SQUARE } from '../graph/elementary.js'
import type { Node } from '../graph/node.js'
import { compact, onSupport, pool } from '../sparse.js'
import { partial } from './operations.js'
import { type Quadratics, termsUnder } from './quadratics.js'
import type { Tape } from './tape.js'

/** A part of the gradient: weight times the derivative of a curved node by one argument, times that one's gradient. */
interface Slope {
  readonly weight: number
  readonly node: Node
  readonly place: number
  readonly vector: Coefficients
}

/** The models of a quadratic in most of the variables. They need no sweep, and no run has anything to learn of them. */
export class QuadraticModeller {
  private readonly steps: readonly Node[]
  private readonly linear: Float64Array
  private readonly slopes: Slope[] = []
  private readonly support: Int32Array | undefined
  private hessian?: SparseSymmetric

  constructor(
    private readonly tape: Tape,
    private readonly quadratics: Quadratics,
    private readonly root: Node,
  ) {
    const { size } = tape.graph
    const { affine, curved } = termsUnder(tape, root, 1)
    this.steps = tape.stepsTo(root)
    this.linear = new Float64Array(size)
    for (const { weight, node } of affine) addScaled(this.linear, weight, compact(tape.coefficients(node), size))
    for (const { weight, node } of curved)
      for (const [place, arg] of node.args.entries())
        this.slopes.push({ weight, node, place, vector: compact(tape.coefficients(arg), size) })
    const support = tape.supportOf(root)
    this.support = support.length < size ? support : undefined
  }

  readonly value = (x: Float64Array): number => this.tape.evaluate(this.steps, x)

  /** The tangent plane, with this curvature. */
  model(y: Float64Array, { curvature, concavity }: Split): Model {
    return { constant: this.value(y), gradient: this.gradient(), curvature, concavity, support: this.support }
  }

  /** The function as its own model, but for any concavity. That is split off in the scales of the run's first model. */
  start(scale: Float64Array): Approximation {
    let split: Split | undefined
    const model = (y: Float64Array): Model => {
      split ??= this.quadratics.splitOf(this.root, scale)
      return this.model(y, split)
    }
    return { value: this.value, model, derivatives: this.tape.hasDerivatives(this.root) ? this.derivatives : undefined }
  }

  private readonly derivatives = (y: Float64Array, order: 1 | 2): Derivatives => {
    this.value(y)
    const gradient = onSupport(this.gradient(), this.tape.supportOf(this.root))
    if (order === 1) return { gradient }
    this.hessian ??= new Assembly(y.length).sum(this.quadratics.termsOf(this.root, 1))
    return { gradient, hessian: this.hessian }
  }

  /** At the tape's point. */
  private gradient(): Float64Array {
    const { slopes } = this
    const gradient = pool.copy(this.linear)
    for (let k = 0; k < slopes.length; k++) {
      const { weight, node, place, vector } = slopes[k]
      addScaled(gradient, weight * (node.fn === SQUARE ? 2 * node.args[0].value : partial(node, place)), vector)
    }
    return gradient
  }
}
