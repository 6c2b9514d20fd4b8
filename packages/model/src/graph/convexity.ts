import type { Algebra } from './algebra.js'
import { type Elementary, EXP, LOG, ROOT, SQUARE } from './elementary.js'
import { AFFINE, type Node, QUADRATIC } from './node.js'

/** That `sign` times the node is convex. */
export type Claim = readonly [node: Node, sign: number]

/**
 * Whether the rules of disciplined convex programming prove some functions convex, within the bounds and where they
 * are defined. Each rule trades a claim for claims about the arguments, down to quadratics, which `isConvexQuadratic` tests.
 */
export function isConvex(
  claims: readonly Claim[],
  algebra: Algebra,
  isConvexQuadratic: (...claim: Claim) => boolean,
): boolean {
  const pending = [...claims]
  const seen = new Set<number>()
  for (const [node, sign] of pending) {
    const key = sign * (node.id + 1)
    if (node.kind === AFFINE || seen.has(key)) continue
    seen.add(key)
    if (node.kind === QUADRATIC) {
      if (isConvexQuadratic(node, sign)) continue
      return false
    }
    const grounds = groundsFor(node, sign, algebra)
    if (!grounds) return false
    for (const claim of grounds) pending.push(claim)
  }
  return true
}

function groundsFor(node: Node, sign: number, algebra: Algebra): Claim[] | undefined {
  const { args, weights } = node
  switch (node.op) {
    case 'sum': {
      // x² + xy + y² is convex though xy is not, so the quadratic terms are judged together.
      const terms = args.map((arg, k) => ({ weight: weights[k], node: arg }))
      const quadratic = algebra.nodeOf(algebra.sum(terms.filter((term) => term.node.kind === QUADRATIC)))
      const others = terms.filter((term) => term.node.kind > QUADRATIC)
      return [[quadratic, sign], ...others.map((term): Claim => [term.node, sign * Math.sign(term.weight)])]
    }
    case 'max':
      return sign > 0 ? args.map((arg, k) => [arg, Math.sign(weights[k])]) : undefined
    case 'norm':
      return sign > 0 ? growingInSize(args) : undefined
    case 'quotient': {
      const [top, bottom] = args
      const grounds = sign > 0 && top.fn === SQUARE && bottom.low >= 0 ? growingInSize(top.args) : undefined
      return grounds && [...grounds, [bottom, -1]]
    }
    case 'unary':
      return compositionGrounds(node, sign)
    default:
      return undefined
  }
}

function compositionGrounds({ fn, args: [inner], constant }: Node, sign: number): Claim[] | undefined {
  if (sign > 0 && fn === LOG && isSumOfExponentials(inner)) return inner.args.map((term) => [term.args[0], 1])
  if (sign > 0 && fn === ROOT && inner.op === 'quad' && inner.kind === QUADRATIC) return [[inner, 1]]
  const [slope, bend] = (fn as Elementary).signs(inner.low, inner.high, constant)
  if (bend !== sign) return undefined
  if (inner.kind === AFFINE) return []
  return slope === 0 ? undefined : [[inner, sign * slope]]
}

/** For a convex function that grows with each |argument|. */
function growingInSize(args: readonly Node[]): Claim[] | undefined {
  const isSigned = args.every((arg) => arg.kind === AFFINE || arg.low >= 0 || arg.high <= 0)
  return isSigned ? args.map((arg) => [arg, arg.low >= 0 ? 1 : -1]) : undefined
}

function isSumOfExponentials({ op, args, weights, constant }: Node): boolean {
  return op === 'sum' && constant >= 0 && args.every((arg, k) => arg.fn === EXP && weights[k] > 0)
}
