import { type Algebra, type Scalar, scale } from '../graph/algebra.js'
import { type Elementary, EXP, isPower, NAMED, RECIPROCAL, ROOT } from '../graph/elementary.js'
import { type Node, nodesUnder } from '../graph/node.js'

/** The derivatives of some formulas by one variable, as formulas in the same graph. */
export function differentiate(algebra: Algebra, formulas: readonly Scalar[], variable: number): Scalar[] {
  const slopes = new Map<Node, Scalar>()
  const slopeOf = (node: Node): Scalar => {
    if (node.op === 'variable') return node.constant === variable ? 1 : 0
    const terms = node.args.map((arg, k) => {
      const inner = slopes.get(arg) as Scalar
      return inner === 0 ? 0 : algebra.product(partial(algebra, node, k), inner)
    })
    return algebra.sum(terms)
  }
  return formulas.map((formula) => {
    if (typeof formula === 'number') return 0
    for (const node of nodesUnder(formula.node, (inner) => slopes.has(inner)))
      if (!slopes.has(node)) slopes.set(node, slopeOf(node))
    return scale(formula.weight, slopes.get(formula.node) as Scalar)
  })
}

/** The derivative of a node by its k-th argument. */
function partial(algebra: Algebra, node: Node, k: number): Scalar {
  const { op, weights, fn, constant } = node
  const self = { weight: 1, node }
  const args = node.args.map((arg) => ({ weight: 1, node: arg }))
  if (op === 'sum') return weights[k]
  if (op === 'product') return args[1 - k]
  if (op === 'quotient') return algebra.product(k === 0 ? 1 : scale(-1, self), algebra.power(args[1], -1))
  if (op === 'norm') return algebra.product(scale(weights[k] ** 2, args[k]), algebra.power(self, -1))
  if (fn === EXP) return self
  if (fn === NAMED.sin) return algebra.apply(NAMED.cos, args[0])
  if (fn === NAMED.cos) return scale(-1, algebra.apply(NAMED.sin, args[0]))
  if (fn === RECIPROCAL) return scale(-1, algebra.power(self, 2))
  if (isPower(fn) && fn !== ROOT) return scale(constant, algebra.power(args[0], constant - 1))
  return algebra.apply(derivativeOf(fn as Elementary), args[0], constant)
}

const derivatives = new Map<Elementary, Elementary>()

/** A function's slope as a function. Nothing asks for its range, nor for a third derivative. */
function derivativeOf(fn: Elementary): Elementary {
  if (!derivatives.has(fn))
    derivatives.set(fn, { value: fn.first, first: fn.second, second: () => Number.NaN, signs: () => [0, 0] })
  return derivatives.get(fn) as Elementary
}
