import type { SparseVector } from '@majorant/core'
import { type Elementary, isPower } from '../graph/elementary.js'
import { isSame } from '../graph/graph.js'
import type { Node } from '../graph/node.js'
import { type Column, shortened } from './column.js'
import { added, dataOf, decline, type Family, type Sum, scaled, variablesOf } from './family.js'

/** Nodes of one shape, one for each member of a family, as one formula. */
export function gather(family: Family, roots: readonly Node[]): Sum {
  const known = new Map<Node, { nodes: readonly Node[]; sum: Sum }>()
  const sumOf = (nodes: readonly Node[]): Sum => {
    const earlier = known.get(nodes[0])
    if (earlier && isSame(earlier.nodes, nodes)) return earlier.sum
    if (!nodes.every((node) => isLike(node, nodes[0]))) decline()
    const args = nodes[0].args.map((_, k) => sumOf(nodes.map((node) => node.args[k])))
    const sum = joined(family, nodes, args)
    known.set(nodes[0], { nodes, sum })
    return sum
  }
  return sumOf(roots)
}

export function columnOf<T>(items: readonly T[], entry: (item: T) => number): Column {
  const column = new Float64Array(items.length)
  for (let k = 0; k < items.length; k++) column[k] = entry(items[k])
  return shortened(column)
}

function isLike(a: Node, b: Node): boolean {
  if (a.op !== b.op || a.fn !== b.fn || a.args.length !== b.args.length) return false
  return a.op === 'dot' ? a.reach === b.reach : a.op !== 'unary' || a.constant === b.constant
}

function joined(family: Family, nodes: readonly Node[], args: readonly Sum[]): Sum {
  const { op, fn, constant } = nodes[0]
  const indicesOf = (index: (node: Node) => number): Int32Array => new Int32Array(nodes.map(index))
  const weighted = (): Sum[] =>
    args.map((arg, k) =>
      scaled(
        arg,
        columnOf(nodes, (node) => node.weights[k]),
      ),
    )
  switch (op) {
    case 'variable':
      return variablesOf(indicesOf((node) => node.constant))
    case 'dot': {
      const vectorOf = (node: Node): SparseVector => node.vector as SparseVector
      const slotOf = (_: number, k: number): Sum =>
        variablesOf(
          indicesOf((node) => vectorOf(node).indices[k]),
          columnOf(nodes, (node) => vectorOf(node).values[k]),
        )
      return added(Array.from(vectorOf(nodes[0]).indices, slotOf))
    }
    case 'sum': {
      const constants = columnOf(nodes, (node) => node.constant)
      const isMultiple = args.length === 1 && constants.length === 1 && constant === 0
      return isMultiple ? weighted()[0] : added([dataOf(constants), ...weighted()])
    }
    case 'product':
      return family.product(args[0], args[1])
    case 'quotient':
      return family.quotient(args[0], args[1])
    case 'unary':
      return family.apply(
        (algebra, [a]) => (isPower(fn) ? algebra.power(a, constant) : algebra.apply(fn as Elementary, a, constant)),
        args,
      )
    case 'norm':
      return family.norm(
        weighted(),
        columnOf(nodes, (node) => node.constant),
      )
    default:
      return decline()
  }
}
