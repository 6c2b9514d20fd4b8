import type { SparseVector } from '@majorant/core'
import { type Elementary, SQUARE } from './elementary.js'
import { EVALUATIONS, type Evaluation, evaluateSquare, type Operation } from './evaluation.js'

export interface Recipe {
  readonly op: Operation
  readonly args?: readonly Node[]
  readonly weights?: readonly number[]
  readonly constant?: number
  readonly fn?: Elementary
  readonly vector?: SparseVector
  readonly matrix?: Float64Array
  readonly members?: Summary
}

/** What the graph knows of a family's members. */
export interface Summary {
  readonly kind: number
  /** At least the number of variables in one of them. */
  readonly width: number
}

/** A node's kind of function, from the narrowest to the widest. Piecewise: sums and maxima of quadratics. */
export const AFFINE = 1
export const QUADRATIC = 2
const PIECEWISE = 3
const GENERAL = 4

const NONE: readonly never[] = []

/** One operation. Its arguments have smaller ids, so sorting by id gives an order of evaluation. */
export class Node {
  readonly op: Operation
  readonly evaluate: Evaluation
  readonly args: readonly Node[]
  readonly weights: readonly number[]
  readonly constant: number
  readonly fn: Elementary | undefined
  readonly matrix: Float64Array | undefined
  readonly members: Summary | undefined
  readonly kind: number
  /** Bounds on the value, within the variables' bounds. */
  low = -Infinity
  high = Infinity

  // The tape's notes on the latest point. They live here since a look-up by id would cost as much as the arithmetic.
  value = Number.NaN
  adjoint = 0
  valueStamp = 0
  /** The gradient is `multiple` times `vector`. That of an affine node holds at every point. */
  vector: SparseVector | undefined
  multiple = 1
  gradientStamp = 0
  /** Of a quad: matrix · u. */
  image: Float64Array | undefined = undefined
  /** The latest walk that came by. */
  visit = 0

  /** `reach` is at least the number of variables that it depends on. */
  constructor(
    readonly id: number,
    readonly reach: number,
    recipe: Recipe,
  ) {
    this.op = recipe.op
    this.evaluate = recipe.fn === SQUARE ? evaluateSquare : EVALUATIONS[recipe.op]
    this.args = recipe.args ?? NONE
    this.weights = recipe.weights ?? NONE
    this.constant = recipe.constant ?? 0
    this.fn = recipe.fn
    this.vector = recipe.vector
    this.matrix = recipe.matrix
    this.members = recipe.members
    this.kind = this.members?.kind ?? kindOf(this)
  }
}

function kindOf({ op, args, fn }: Node): number {
  let widest = AFFINE
  for (const arg of args) widest = Math.max(widest, arg.kind)
  if (op === 'variable' || op === 'dot' || op === 'sum') return widest
  if (op === 'max') return Math.max(widest, PIECEWISE)
  return widest === AFFINE && (op === 'product' || op === 'quad' || fn === SQUARE) ? QUADRATIC : GENERAL
}

/** Whether a maximum is a multiple of |u|. */
export function isAbsolute({ op, args, weights, constant }: Node): boolean {
  return op === 'max' && args.length === 2 && args[0] === args[1] && weights[0] === -weights[1] && constant <= 0
}

let walks = 0

/** The nodes that a root depends on, arguments first. The walk does not look inside those that `isLeaf` picks. */
export function nodesUnder(root: Node, isLeaf?: (node: Node) => boolean): Node[] {
  const nodes = [root]
  root.visit = ++walks
  for (const node of nodes) {
    if (isLeaf?.(node)) continue
    for (const arg of node.args) {
      if (arg.visit !== walks) nodes.push(arg)
      arg.visit = walks
    }
  }
  return nodes.sort((a, b) => a.id - b.id)
}
