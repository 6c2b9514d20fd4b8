import type { SparseVector } from '@majorant/core'
import { dot } from '@majorant/core/plugin'
import type { Elementary } from '../graph/elementary.js'
import type { Node } from '../graph/node.js'
import { compact } from '../sparse.js'

/** A node's value, from those of its arguments. */
export function valueOfNode(node: Node, x: Float64Array): number {
  const { args, weights } = node
  let total = node.constant
  switch (node.op) {
    case 'sum':
      for (let k = 0; k < args.length; k++) total += weights[k] * args[k].value
      return total
    case 'variable':
      return x[node.constant]
    case 'dot':
      return dot(compact(node.vector as SparseVector, x.length), x)
    case 'unary':
      return (node.fn as Elementary).value(args[0].value, node.constant)
    case 'product':
      return args[0].value * args[1].value
    case 'quotient':
      return args[0].value / args[1].value
    case 'max':
      for (let k = 0; k < args.length; k++) total = Math.max(total, weights[k] * args[k].value)
      return total
    case 'norm':
      for (let k = 0; k < args.length; k++) total += (weights[k] * args[k].value) ** 2
      return Math.sqrt(total)
    case 'quad':
      return quadValue(node)
    case 'family':
      throw new TypeError('A family must be written out before the tape can evaluate it.')
    case 'angle':
      return Math.atan2(args[0].value, args[1].value)
    case 'branch':
      return args[0].value <= 0 ? args[1].value : args[0].value > 0 ? args[2].value : Number.NaN
  }
}

function quadValue(node: Node): number {
  const { args } = node
  const n = args.length
  const matrix = node.matrix as Float64Array
  node.image ??= new Float64Array(n)
  const image = node.image.fill(0)
  for (let i = 0; i < n; i++) {
    const entry = args[i].value
    if (entry !== 0) for (let j = 0, at = i * n; j < n; j++, at++) image[j] += entry * matrix[at]
  }
  let total = 0
  for (let i = 0; i < n; i++) total += args[i].value * image[i]
  return total
}

/** The derivative of a node by its k-th argument. A maximum has none: see `activePiece`. */
export function partial(node: Node, k: number): number {
  const { args, weights } = node
  switch (node.op) {
    case 'unary':
      return (node.fn as Elementary).first(args[0].value, node.constant)
    case 'product':
      return args[1 - k].value
    case 'quotient':
      return (k === 0 ? 1 : -node.value) / args[1].value
    case 'angle':
      return (k === 0 ? args[1].value : -args[0].value) / (args[0].value ** 2 + args[1].value ** 2)
    case 'branch':
      return k === sideTaken(node) ? 1 : 0
    case 'quad':
      return 2 * (node.image as Float64Array)[k]
    case 'norm':
      // At the tip, any unit vector gives a supporting plane.
      return weights[k] * (node.value === 0 ? args.length ** -0.5 : (weights[k] * args[k].value) / node.value)
    default:
      return weights[k]
  }
}

/** The place, among a branch's arguments, of the one that it takes. */
export function sideTaken({ args }: Node): number {
  return args[0].value <= 0 ? 1 : 2
}

/** The first argument that attains a maximum, or −1 when only its constant does. */
export function activePiece({ args, weights, value }: Node): number {
  for (let k = 0; k < args.length; k++) if (weights[k] * args[k].value === value) return k
  return -1
}
