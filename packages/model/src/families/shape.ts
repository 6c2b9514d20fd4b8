import type { SparseVector } from '@majorant/core'
import { type Elementary, LOG, POWER, RECIPROCAL, SQUARE } from '../graph/elementary.js'
import { AFFINE, type Node } from '../graph/node.js'

/** An element has at most this many operations, and this many variables in one input. */
const LARGEST = 400
const WIDEST = 12
const CODES: Partial<Record<Node['op'], number>> = { sum: 1, product: 2, quotient: 3, unary: 4, norm: 5 }

const numbers = new Map<Elementary | undefined, number>()
let visited = 0

/**
 * A number that is the same for formulas that differ only in their numbers and variables. It is 0 for one that cannot
 * be an element, being large or having corners. The tips of cones are not counted as corners.
 */
export function shapeOf(root: Node): number {
  visited = 0
  return shapeBelow(root, () => true)
}

/**
 * The same for a term that a function adds up with this sign. A minimum may lie on the tip of a
 * cone, which only the graph can model. So a cone must be one whose tip is a peak or a pole.
 */
export function shapeOfTerm(root: Node, sign: number): number {
  visited = 0
  const peak = sign < 0 ? root : root.fn === SQUARE ? coneShortOfZero(root.args[0]) : undefined
  return shapeBelow(root, (cone) => cone === peak)
}

export function hasTip({ op, constant, args }: Node): boolean {
  return op === 'norm' && constant === 0 && args.every(({ low, high }) => low <= 0 && high >= 0)
}

function shapeBelow(node: Node, allows: (cone: Node) => boolean, isPole = false): number {
  const { op, args, fn, constant } = node
  if (++visited > LARGEST || (node.kind === AFFINE && node.reach > WIDEST)) return 0
  if (op === 'variable') return 1
  if (op === 'dot') return 2 + (node.vector as SparseVector).indices.length
  const code = CODES[op]
  if (!code || (hasTip(node) && !isPole && !allows(node))) return 0
  if (!numbers.has(fn)) numbers.set(fn, numbers.size)
  let shape = code + 8 * (numbers.get(fn) as number) + (op === 'unary' ? Math.round(1024 * constant) << 10 : 0)
  const isMultiple = op === 'sum' && args.length === 1 && constant === 0
  const hasPole = fn === LOG || fn === RECIPROCAL || (fn === POWER && constant < 0) || (isMultiple && isPole)
  for (let k = 0; k < args.length; k++) {
    const inner = shapeBelow(args[k], allows, hasPole || (op === 'quotient' && k === 1))
    if (inner === 0) return 0
    shape = Math.imul(shape ^ (shape >>> 15), 0x9e3779b1) + inner
  }
  return (shape >> 2) | 1024
}

/** The distance in distance − length, where the length is positive, as in a spring. */
function coneShortOfZero({ op, args, weights, constant }: Node): Node | undefined {
  const at = op === 'sum' ? args.findIndex(hasTip) : -1
  if (at < 0) return undefined
  const side = Math.sign(weights[at])
  const most = (arg: Node, k: number): number =>
    k === at ? 0 : side * weights[k] * (side * weights[k] > 0 ? arg.high : arg.low)
  return args.reduce((sum, arg, k) => sum + most(arg, k), side * constant) < 0 ? args[at] : undefined
}
