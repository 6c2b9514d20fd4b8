import type { Coefficients, SparseVector } from '@majorant/core'
import { addScaled, scaledSlope, TIE } from '@majorant/core/plugin'
import type { Term } from '../graph/algebra.js'
import { POWER, ROOT } from '../graph/elementary.js'
import { AFFINE, type Node } from '../graph/node.js'
import { compact, pool } from '../sparse.js'
import { changeOfSlope } from './branches.js'
import { activePiece, partial, sideTaken } from './operations.js'
import type { Tape } from './tape.js'

/** A point this near a kink, relative to the change over a typical step, counts as on it. */
export const NEAR = 1e-8

export interface SweepOptions {
  readonly scale: Float64Array
  /** At least the number of variables that the root depends on. */
  readonly width: number
  /** Whether to stop at a kink that the root rises with. At any other, the sweep follows the active piece. */
  readonly keeps: (kink: Node) => boolean
  /** For a root that is a norm: sweep the supporting plane with this normal instead. */
  readonly normal?: Float64Array
  /** Values to take for the arguments of these squares and norms, in place of their own. */
  readonly predicted?: { readonly squares: ReadonlySet<Node>; readonly values: ReadonlyMap<Node, number> }
}

/** A function's derivatives by the variables and by the nodes within it. Each term's weight is that derivative. */
export interface Sweep {
  /** With the kept kinks held fixed. */
  gradient: Coefficients
  readonly kinks: Term[]
  /** The kinks that it falls with, where it followed the active piece. */
  readonly followed: Term[]
  /** The nodes that have second derivatives. */
  readonly curved: Term[]
  /** It followed one of several equally good pieces. */
  tied: boolean
  /** It met 0 · ∞, and took that for 0. */
  isInDoubt: boolean
}

/** Reverse-mode differentiation of weight · root, which must have been evaluated. */
export function sweep(tape: Tape, root: Node, weight: number, options: SweepOptions): Sweep {
  const steps = tape.stepsFrom(root)
  const { size } = tape.graph
  const dense = 2 * Math.min(root.reach, options.width) > size ? pool.zeros(size) : undefined
  const found: Sweep = {
    gradient: dense as Float64Array,
    kinks: [],
    followed: [],
    curved: [],
    tied: false,
    isInDoubt: false,
  }
  const leaves: Term[] = []
  root.adjoint = weight
  for (let step = 0; step < steps.length; step++) {
    const node = steps[step]
    const { adjoint, args } = node
    node.adjoint = 0
    if (adjoint === 0) found.isInDoubt ||= node.op === 'unary' && Math.abs(partial(node, 0)) === Infinity
    else if (node.kind === AFFINE) {
      if (dense && Number.isFinite(adjoint)) addScaled(dense, adjoint, compact(node.vector as SparseVector, size))
      else leaves.push({ weight: adjoint, node })
    } else if (node.op === 'sum') for (let k = 0; k < args.length; k++) args[k].adjoint += adjoint * node.weights[k]
    else if (node === root && options.normal) {
      for (let k = 0; k < args.length; k++) args[k].adjoint += adjoint * node.weights[k] * options.normal[k]
    } else passOn(tape, node, adjoint, options, found)
  }
  if (dense && leaves.length === 0) return found
  for (const leaf of leaves) tape.sum.add(leaf.weight, leaf.node.vector as SparseVector)
  if (dense) addScaled(dense, 1, tape.sum.take())
  else found.gradient = tape.sum.take()
  return found
}

function passOn(tape: Tape, node: Node, adjoint: number, options: SweepOptions, found: Sweep): void {
  const { scale, keeps, predicted } = options
  const { args } = node
  if (isKink(node) && adjoint > 0 && adjoint < Infinity && keeps(node)) {
    found.kinks.push({ weight: adjoint, node })
  } else if (node.op === 'max') {
    const active = activePiece(node)
    if (active >= 0) args[active].adjoint += adjoint * node.weights[active]
    if (adjoint < 0) found.followed.push({ weight: adjoint, node })
    found.tied ||= isTied(tape, node, active, scale)
  } else if (node.op === 'branch') {
    args[sideTaken(node)].adjoint += adjoint
    const weight = adjoint * changeOfSlope(tape, node, scale)
    if (weight > 0 && weight < Infinity && keeps(node)) found.kinks.push({ weight, node })
    else if (weight !== 0) {
      if (weight < 0) found.followed.push({ weight, node })
      const [test] = args
      found.tied ||= Math.abs(test.value) <= TIE * Math.abs(scaledSlope(tape.direction(test), scale) * test.multiple)
    }
  } else if (node.op === 'norm' && isAtTip(tape, node, scale)) {
    for (let k = 0; k < args.length; k++) args[k].adjoint += adjoint * partial(node, k)
    found.tied ||= adjoint < 0
  } else if (isCusp(node) && args[0].value < NEAR * largestChange(tape, args[0], scale)) {
    // The slope of |u|^p is infinite at 0. The slope just beside it holds u there as well, and keeps the model finite.
    args[0].adjoint += adjoint * POWER.first(NEAR * largestChange(tape, args[0], scale), node.constant)
  } else {
    found.curved.push({ weight: adjoint, node })
    const values = adjoint > 0 && predicted?.squares.has(node) ? predicted.values : undefined
    for (let k = 0; k < args.length; k++) {
      const residual = values?.get(args[k])
      const slope =
        residual === undefined
          ? partial(node, k)
          : residual * (node.op === 'norm' ? node.weights[k] ** 2 / node.value : 2)
      if (slope !== 0) args[k].adjoint += adjoint * slope
      else if (!Number.isFinite(adjoint)) found.isInDoubt = true
    }
  }
}

function isKink({ op, constant }: Node): boolean {
  return op === 'max' || (op === 'norm' && constant === 0)
}

export function isAtTip(tape: Tape, norm: Node, scale: Float64Array): boolean {
  return norm.constant === 0 && norm.value <= NEAR * largestChange(tape, norm, scale)
}

function isCusp({ fn, constant, args }: Node): boolean {
  return (fn === POWER || fn === ROOT) && constant > 0 && constant < 1 && isKink(args[0]) && args[0].low >= 0
}

function largestChange(tape: Tape, kink: Node, scale: Float64Array): number {
  let largest = 0
  for (let k = 0; k < kink.args.length; k++) largest = Math.max(largest, tape.typicalChange(kink, k, scale))
  return largest < Infinity ? largest : 0
}

function isTied(tape: Tape, max: Node, active: number, scale: Float64Array): boolean {
  const { args, weights, constant, value } = max
  let runnerUp = active < 0 ? -Infinity : constant
  for (let k = 0; k < args.length; k++) if (k !== active) runnerUp = Math.max(runnerUp, weights[k] * args[k].value)
  return value - runnerUp <= TIE * largestChange(tape, max, scale) + 4 * Number.EPSILON * Math.abs(value)
}
