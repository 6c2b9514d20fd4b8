import type { Elementary } from '../graph/elementary.js'
import type { Node } from '../graph/node.js'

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
