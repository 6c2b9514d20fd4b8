import type { Affine, Coefficients, Derivatives, Model, StepReview } from '@majorant/core'
import { dot, scaledSlope } from '@majorant/core/plugin'
import { Assembly } from '../curvature/assembly.js'
import type { Split } from '../curvature/terms.js'
import type { Term } from '../graph/algebra.js'
import { AFFINE, type Node, QUADRATIC } from '../graph/node.js'
import { compact, NO_ENTRIES, onSupport, weighted } from '../sparse.js'
import { argumentsOf, Cones } from './cones.js'
import { hessianTerms } from './hessian.js'
import { maximumOf, planesBeside } from './kinks.js'
import { limitOfGradient } from './limit.js'
import type { Quadratics } from './quadratics.js'
import { Residuals } from './residuals.js'
import { isAtTip, NEAR, type Sweep, type SweepOptions, sweep } from './sweep.js'
import type { Tape } from './tape.js'

/** Models are trees, so kinks that share kinks can multiply without end. Past these, inner ones follow their active piece. */
const DEEPEST_KINK = 64
const mostPieces = (steps: readonly Node[]): number => 200 + 4 * steps.length

/**
 * One function's local models within one run. The function is a smooth one of x and of its kinks. Where it rises with
 * a kink, the model has that multiple of the largest of the pieces' models. Where it falls, the active piece bounds it.
 */
export class Modeller {
  private readonly steps: readonly Node[]
  private readonly cones: Cones
  private readonly residuals: Residuals
  private readonly splits = new Map<Node, Split>()
  /** By the sign of their weight. */
  private readonly slopes: Map<Node, { weight: number; gradient: Coefficients }>[] = []
  private readonly followAll: SweepOptions
  private readonly support: Int32Array
  private piecesLeft = 0
  private assembly?: Assembly

  constructor(
    private readonly tape: Tape,
    private readonly quadratics: Quadratics,
    private readonly root: Node,
    private readonly scale: Float64Array,
  ) {
    this.steps = tape.stepsTo(root)
    this.cones = new Cones(tape, this.steps, scale)
    this.residuals = new Residuals(tape, root)
    this.support = tape.supportOf(root)
    this.followAll = { scale, width: this.support.length, keeps: () => false }
  }

  readonly value = (x: Float64Array): number => this.tape.evaluate(this.steps, x)

  /** The tangent plane along the active pieces. */
  plane(y: Float64Array): Model {
    const constant = this.value(y)
    const { gradient, tied } = this.differentiate(this.root, 1, y, this.followAll)
    return this.withSupport({ constant, gradient, tied })
  }

  derivatives(y: Float64Array, order: 1 | 2): Derivatives {
    this.value(y)
    const found = this.differentiate(this.root, 1, y, this.followAll)
    const gradient = onSupport(found.gradient, this.support)
    if (order === 1 || this.root.kind === AFFINE) return { gradient }
    this.assembly ??= new Assembly(y.length)
    return { gradient, hessian: this.assembly.sum(hessianTerms(this.tape, found.curved)) }
  }

  /** Each concave kink's planes, less the one that the model follows. */
  minima(y: Float64Array): Affine[][] | undefined {
    this.value(y)
    const options = { ...this.followAll, keeps: (kink: Node) => this.isSharp(kink) }
    const { followed } = this.differentiate(this.root, 1, y, options)
    return followed.length > 0 ? followed.map((kink) => planesBeside(this.tape, kink)) : undefined
  }

  model(y: Float64Array): Model {
    const constant = this.value(y)
    this.cones.noteStart()
    this.piecesLeft = mostPieces(this.steps)
    return this.withSupport(this.modelOf({ weight: 1, node: this.root }, constant, y, 0))
  }

  review(review: StepReview): void {
    this.cones.learn(review)
    this.residuals.learn(review)
  }

  private withSupport(model: { -readonly [Key in keyof Model]: Model[Key] }): Model {
    if (this.support.length < this.scale.length) model.support = this.support
    return model
  }

  /** The model of a term, moved to the value `constant` at y. With `face`, of one smooth face of a norm. */
  private modelOf(term: Term, constant: number, y: Float64Array, depth: number, face?: Face): Model {
    const { weight, node } = term
    const { tape, scale } = this
    if (node.kind === AFFINE) return { constant, gradient: this.slopeOf(term) }
    if (node.kind === QUADRATIC) {
      const { gradient } = sweep(tape, node, weight, this.followAll)
      const { curvature, concavity } = this.quadratics.split(node, weight, scale, this.splits)
      return { constant, gradient, curvature, concavity }
    }
    const hasRoom = depth === 0 || (depth < DEEPEST_KINK && this.piecesLeft > 0)
    const keeps = (kink: Node): boolean => hasRoom && !(face && kink === node) && this.isSharp(kink)
    const options = { scale, width: this.support.length, keeps, normal: face?.normal }
    const { gradient, kinks, curved, tied } = this.differentiate(node, weight, y, options)
    const { squares } = this.residuals
    if (depth === 0) this.residuals.noteStart(curved)
    const values = depth === 0 ? this.residuals.at(y) : undefined
    const weighed = values ? sweep(tape, node, weight, { ...options, predicted: { squares, values } }).curved : curved
    const { curvature, concavity } = this.quadratics.splitter.split(hessianTerms(tape, weighed, squares), scale, false)
    if (kinks.length === 0) return { constant, gradient, curvature, concavity, tied }
    for (const kink of kinks) this.piecesLeft -= kink.node.args.length
    const maxima = kinks.map((kink) =>
      kink.node.op === 'norm' ? this.facesOf(kink, y, depth + 1) : this.piecesOf(kink, y, depth + 1),
    )
    // A tie matters only in a piece that is active, or all but.
    const isTied = tied || maxima.some((pieces) => pieces.some((piece) => piece.tied && isActive(piece, scale)))
    return { constant, gradient, curvature, concavity, maxima, tied: isTied }
  }

  /** The gradient of an affine term. A piece of a kink mostly has the same weight at every point. */
  private slopeOf({ weight, node }: Term): Coefficients {
    const side = weight > 0 ? 0 : 1
    this.slopes[side] ??= new Map()
    const known = this.slopes[side]
    let slope = known.get(node)
    if (slope?.weight !== weight) {
      slope = { weight, gradient: weighted(weight, compact(this.tape.coefficients(node), this.scale.length)) }
      known.set(node, slope)
    }
    return slope.gradient
  }

  /** The pieces of weight · (max − its value at y), so that the active one is exactly 0 there. */
  private piecesOf({ weight, node }: Term, y: Float64Array, depth: number): Model[] {
    const { pieces, floor, value } = maximumOf(node)
    const models: Model[] = []
    for (const piece of pieces) {
      const gap = weight * (piece.weight * piece.node.value - value)
      if (gap !== -Infinity)
        models.push(this.modelOf({ weight: weight * piece.weight, node: piece.node }, gap, y, depth))
    }
    if (floor > -Infinity) models.push({ constant: weight * (floor - value), gradient: NO_ENTRIES })
    return models
  }

  /** The same for a norm, as the largest of its own smooth model, its supporting planes and 0. */
  private facesOf(term: Term, y: Float64Array, depth: number): Model[] {
    const { weight, node } = term
    const inside = argumentsOf(node)
    const faces = this.cones.planesOf(node).map((normal) => {
      const gap = weight * Math.min(0, dot(normal, inside) - node.value)
      return this.modelOf(term, gap, y, depth, { normal })
    })
    return [this.modelOf(term, 0, y, depth, {}), ...faces, { constant: -weight * node.value, gradient: NO_ENTRIES }]
  }

  private isSharp(kink: Node): boolean {
    return kink.op !== 'norm' || this.cones.planesOf(kink).length > 0 || isAtTip(this.tape, kink, this.scale)
  }

  private differentiate(node: Node, weight: number, y: Float64Array, options: SweepOptions): Sweep {
    const { tape } = this
    const found = sweep(tape, node, weight, options)
    if (!found.isInDoubt) return found
    const steps = tape.stepsTo(node)
    const kept = new Set(found.kinks.map((kink) => kink.node))
    const gradientAt = (x: Float64Array): Sweep['gradient'] => {
      tape.evaluate(steps, x)
      return sweep(tape, node, weight, { ...options, keeps: (kink) => kept.has(kink) }).gradient
    }
    found.gradient = limitOfGradient(found.gradient, gradientAt, y, this.scale, tape.graph)
    tape.evaluate(steps, y)
    return found
  }
}

/** The plane with this normal, or without one the norm's smooth side. */
interface Face {
  readonly normal?: Float64Array
}

function isActive({ constant, gradient }: Model, scale: Float64Array): boolean {
  return -constant <= NEAR * scaledSlope(gradient, scale)
}
