import type { SparseVector } from '@majorant/core'
import { type Elementary, LOG, POWER, RECIPROCAL } from '../graph/elementary.js'
import { AFFINE, type Node } from '../graph/node.js'

/** An element has at most this many operations, and this many variables in one input. */
const LARGEST = 400
export const WIDEST = 12

const numbers = new Map<Elementary | undefined, number>()
let visited = 0

/**
 * A number that is the same for formulas that differ only in their numbers and variables. It is 0 for one that cannot
 * be an element, being large or having corners. Cones count as corners unless `allowsCones`, or their tip is a pole.
 */
export function shapeOf(root: Node, allowsCones: boolean): number {
  visited = 0
  return shapeBelow(root, allowsCones, false)
}

function shapeBelow(node: Node, allowsCones: boolean, isPole: boolean): number {
  const { op, args, fn, constant } = node
  if (++visited > LARGEST || (node.kind === AFFINE && node.reach > WIDEST)) return 0
  if (op === 'variable') return 1
  if (op === 'dot') return 2 + (node.vector as SparseVector).indices.length
  const code = CODES[op]
  if (!code || (hasTip(node) && !allowsCones && !isPole)) return 0
  if (!numbers.has(fn)) numbers.set(fn, numbers.size)
  let shape = code + 8 * (numbers.get(fn) as number) + (op === 'unary' ? Math.round(1024 * constant) << 10 : 0)
  const hasPole = fn === LOG || fn === RECIPROCAL || (fn === POWER && constant < 0)
  for (let k = 0; k < args.length; k++) {
    const inner = shapeBelow(
      args[k],
      allowsCones,
      hasPole || (op === 'quotient' && k === 1) || (isPole && op === 'sum' && args.length === 1 && constant === 0),
    )
    if (inner === 0) return 0
    shape = Math.imul(shape ^ (shape >>> 15), 0x9e3779b1) + inner
  }
  return (shape >> 2) | 1024
}

export function hasTip({ op, constant, args }: Node): boolean {
  return op === 'norm' && constant === 0 && args.every(({ low, high }) => low <= 0 && high >= 0)
}

const CODES: Partial<Record<Node['op'], number>> = { sum: 1, product: 2, quotient: 3, unary: 4, norm: 5 }

/** The shape of a term that a function adds up. A cone that it falls with is concave at the tip, and needs no planes. */
export function shapeOfTerm(node: Node, isFalling: boolean, isEquality: boolean): number {
  visited = 0
  return shapeBelow(node, isEquality, isFalling && node.op === 'norm')
}
