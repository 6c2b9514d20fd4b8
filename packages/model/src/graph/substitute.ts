import { type Algebra, type Scalar, scale } from './algebra.js'
import { type Elementary, isPower } from './elementary.js'
import { isAbsolute, type Node } from './node.js'

/**
 * A formula with some of its nodes replaced, and so on within each replacement. The rest is built again, so that it
 * folds as if it had been written so. A `dot` is replaced whole or not at all.
 */
export function substitute(algebra: Algebra, root: Scalar, replace: (node: Node) => Scalar | undefined): Scalar {
  const done = new Map<Node, Scalar>()
  const replacements = new Map<Node, Scalar | undefined>()
  const resultOf = (a: Scalar): Scalar => (typeof a === 'number' ? a : scale(a.weight, done.get(a.node) as Scalar))
  const pending = typeof root === 'number' ? [] : [root.node]
  while (pending.length > 0) {
    const waiting = pending.length
    const node = pending[waiting - 1]
    if (!done.has(node)) {
      if (!replacements.has(node)) replacements.set(node, replace(node))
      const other = replacements.get(node)
      const needed = other === undefined ? node.args : typeof other === 'number' ? [] : [other.node]
      for (const arg of needed) if (!done.has(arg)) pending.push(arg)
      if (pending.length > waiting) continue
      const args = other === undefined ? needed.map((arg) => done.get(arg) as Scalar) : []
      done.set(node, other === undefined ? withArguments(algebra, node, args) : resultOf(other))
    }
    pending.pop()
  }
  return resultOf(root)
}

/** A node's operation, on other arguments. */
export function withArguments(algebra: Algebra, node: Node, args: readonly Scalar[]): Scalar {
  if (args.every((arg, k) => typeof arg !== 'number' && arg.weight === 1 && arg.node === node.args[k]))
    return { weight: 1, node }
  const { op, weights, constant, fn } = node
  const [a, b, c] = args
  const weighted = (): Scalar[] => args.map((arg, k) => scale(weights[k], arg))
  if (op === 'sum') return algebra.sum([constant, ...weighted()])
  if (isAbsolute(node)) return algebra.abs(scale(weights[0], a))
  if (op === 'max') return algebra.max([constant, ...weighted()])
  if (op === 'norm') return algebra.norm(weighted(), constant)
  if (op === 'product') return algebra.product(a, b)
  if (op === 'quotient') return algebra.quotient(a, b)
  if (op === 'angle') return algebra.atan2(a, b)
  if (op === 'branch') return algebra.branch(a, b, c)
  if (op === 'quad') return algebra.quad(args, node.matrix as Float64Array)
  return isPower(fn) ? algebra.power(a, constant) : algebra.apply(fn as Elementary, a, constant)
}
