import type { SparseVector } from '@majorant/core'
import { Fault } from '../fault.js'
import {
  ABSOLUTE_POWER,
  type Elementary,
  ENTROPY,
  EXP,
  LOG,
  POSITIVE_POWER,
  POWER,
  RECIPROCAL,
  ROOT,
  SQUARE,
  signOver,
} from './elementary.js'
import type { Graph } from './graph.js'
import { isAbsolute, type Node, type Recipe } from './node.js'

/** A multiple of a node. Keeping the weight outside lets a sum take it over without a node of its own. */
export interface Term {
  readonly weight: number
  readonly node: Node
}

export type Scalar = number | Term

/** A maximum takes over the pieces of one inside it up to this many, so that a long running maximum stays linear. */
const MOST_MERGED_PIECES = 64

const isTerm = (a: Scalar): a is Term => typeof a !== 'number'
const byNode = (a: Term, b: Term): number => a.node.id - b.node.id

function finite(value: number): number {
  if (Number.isFinite(value)) return value
  const found = Number.isNaN(value) ? 'not a number' : 'infinite'
  throw new Fault(`This is ${found}. Look for a division by 0, an overflow, or a root or log of a negative number.`)
}

export function scale(weight: number, a: Scalar): Scalar {
  if (!isTerm(a)) return weight * a
  const product = finite(weight * a.weight)
  return product === 0 ? 0 : { weight: product, node: a.node }
}

/** Builds nodes. It folds constants but never multiplies out, so that values stay as accurate as they were written. */
export class Algebra {
  constructor(readonly graph: Graph) {}

  variable(index: number): Term {
    return { weight: 1, node: this.graph.variable(index) }
  }

  nodeOf(a: Scalar): Node {
    if (!isTerm(a)) return this.graph.node({ op: 'sum', constant: finite(a) })
    return a.weight === 1 ? a.node : this.graph.node({ op: 'sum', args: [a.node], weights: [a.weight] })
  }

  sum(parts: readonly Scalar[]): Scalar {
    let constant = 0
    for (const part of parts) if (!isTerm(part)) constant += part
    finite(constant)
    const terms: Term[] = []
    for (const { weight, node } of parts.filter(isTerm).sort(byNode)) {
      const earlier = terms.at(-1)?.node === node ? (terms.pop() as Term).weight : 0
      if (earlier + weight !== 0) terms.push({ weight: finite(earlier + weight), node })
    }
    if (terms.length === 0) return constant
    return terms.length === 1 && constant === 0 ? terms[0] : this.over('sum', terms, constant)
  }

  difference(a: Scalar, b: Scalar): Scalar {
    return this.sum([a, scale(-1, b)])
  }

  product(a: Scalar, b: Scalar): Scalar {
    if (!isTerm(a)) return isTerm(b) ? scale(a, b) : finite(a * b)
    if (!isTerm(b)) return scale(b, a)
    const [u, v] = a.node.id <= b.node.id ? [a.node, b.node] : [b.node, a.node]
    const weight = a.weight * b.weight
    if (u === v) return scale(weight, this.power({ weight: 1, node: u }, 2))
    if (v.fn === LOG && v.args[0] === u) return scale(weight, this.term({ op: 'unary', fn: ENTROPY, args: [u] }))
    return scale(weight, this.term({ op: 'product', args: [u, v] }))
  }

  /** Multiplies by halves, which keeps the gradients of the partial products short. */
  productOf(factors: readonly Scalar[]): Scalar {
    if (factors.length <= 1) return factors[0] ?? 1
    const half = Math.ceil(factors.length / 2)
    return this.product(this.productOf(factors.slice(0, half)), this.productOf(factors.slice(half)))
  }

  quotient(a: Scalar, b: Scalar): Scalar {
    if (b === 0) throw new Fault('This divides by 0.')
    if (!isTerm(b)) return isTerm(a) ? scale(1, { weight: a.weight / b, node: a.node }) : finite(a / b)
    if (!isTerm(a)) return scale(a / b.weight, this.power({ weight: 1, node: b.node }, -1))
    return scale(a.weight / b.weight, this.term({ op: 'quotient', args: [a.node, b.node] }))
  }

  power(base: Scalar, p: Scalar): Scalar {
    if (isTerm(p)) {
      if (!isTerm(base) && base <= 0) throw new Fault('A power with a variable exponent needs a base above 0.')
      return this.apply(EXP, this.product(p, this.apply(LOG, base)))
    }
    if (!isTerm(base)) return finite(base ** p)
    if (p === 0 || p === 1) return p === 0 ? 1 : base
    const rewritten = p === 0.5 ? this.rootOfSquares(base) : p > 1 ? this.powerOfKink(base, p) : undefined
    return rewritten ?? this.apply(p === 2 ? SQUARE : p === 0.5 ? ROOT : p === -1 ? RECIPROCAL : POWER, base, finite(p))
  }

  apply(fn: Elementary, a: Scalar, constant = 0): Scalar {
    return isTerm(a) ? this.term({ op: 'unary', fn, args: [this.nodeOf(a)], constant }) : finite(fn.value(a, constant))
  }

  abs(a: Scalar): Scalar {
    if (!isTerm(a)) return Math.abs(a)
    const { node } = a
    const side = signOver(node.low, node.high)
    if (side !== 0) return { weight: side * Math.abs(a.weight), node }
    const kink = this.graph.node({ op: 'max', args: [node, node], weights: [1, -1], constant: -Infinity })
    return { weight: Math.abs(a.weight), node: kink }
  }

  max(parts: readonly Scalar[]): Scalar {
    let floor = -Infinity
    const pieces: Term[] = []
    for (const part of parts) {
      if (!isTerm(part)) floor = Math.max(floor, part)
      else if (part.node.op === 'max' && part.weight > 0 && part.node.args.length < MOST_MERGED_PIECES) {
        const { args, weights, constant } = part.node
        floor = Math.max(floor, part.weight * constant)
        pieces.push(...args.map((node, k) => ({ weight: part.weight * weights[k], node })))
      } else pieces.push(part)
    }
    const distinct = pieces
      .sort((a, b) => byNode(a, b) || b.weight - a.weight)
      .filter(({ node, weight }, k) => node !== pieces[k - 1]?.node || weight !== pieces[k - 1].weight)
    if (distinct.length === 0) return floor
    if (floor === -Infinity) return distinct.length === 1 ? distinct[0] : this.over('max', distinct, floor)
    return this.over('max', distinct, finite(floor))
  }

  min(parts: readonly Scalar[]): Scalar {
    return scale(-1, this.max(parts.map((part) => scale(-1, part))))
  }

  /** `a` where the test is at most 0, and `b` elsewhere. The two must agree where it is 0. */
  branch(test: Scalar, a: Scalar, b: Scalar): Scalar {
    const { low, high } = this.nodeOf(test)
    if (high <= 0 || low > 0) return high <= 0 ? a : b
    return this.term({ op: 'branch', args: [test, a, b].map((part) => this.nodeOf(part)) })
  }

  atan2(y: Scalar, x: Scalar): Scalar {
    if (!isTerm(y) && !isTerm(x)) return Math.atan2(y, x)
    return this.term({ op: 'angle', args: [this.nodeOf(y), this.nodeOf(x)] })
  }

  /** √(squares + Σ part²) */
  norm(parts: readonly Scalar[], squares = 0): Scalar {
    const constant = finite(parts.reduce<number>((sum, part) => (isTerm(part) ? sum : sum + part * part), squares))
    const terms = parts.filter(isTerm)
    if (terms.length === 0) return Math.sqrt(constant)
    return terms.length === 1 && constant === 0 ? this.abs(terms[0]) : this.over('norm', terms, constant)
  }

  /** vector · x, as one operation. */
  dot(vector: SparseVector): Scalar {
    const { indices, values } = vector
    let nonzeros = 0
    for (let k = 0; k < values.length; k++) if (finite(values[k]) !== 0) nonzeros++
    if (nonzeros === 0) return 0
    if (2 * nonzeros > values.length) return this.term({ op: 'dot', vector })
    const kept = { indices: indices.filter((_, k) => values[k] !== 0), values: values.filter((value) => value !== 0) }
    return this.term({ op: 'dot', vector: kept })
  }

  /** uᵀ matrix u, as one operation. */
  quad(u: readonly Scalar[], matrix: Float64Array): Scalar {
    const n = u.length
    for (let k = 0; k < matrix.length; k++) finite(matrix[k])
    if (u.some(isTerm)) return this.term({ op: 'quad', args: u.map((entry) => this.nodeOf(entry)), matrix })
    return finite(matrix.reduce((sum, q, k) => sum + q * (u[k % n] as number) * (u[Math.floor(k / n)] as number), 0))
  }

  /** The root of a sum of squares is a norm, which is known to be convex and has a kink at 0. */
  private rootOfSquares(base: Term): Scalar | undefined {
    const roots: Term[] = []
    let squares = 0
    const pending = [base]
    for (const { weight, node } of pending) {
      // Sums that share sums can stand for more squares than there are nodes.
      if (weight < 0 || node.constant < 0 || pending.length > 4 * base.node.id + 4) return undefined
      this.graph.budget.spend('loopSteps', 1)
      if (node.fn === SQUARE) roots.push({ weight: Math.sqrt(weight), node: node.args[0] })
      else if (node.op !== 'sum') return undefined
      else {
        squares += weight * node.constant
        for (const [k, arg] of node.args.entries()) pending.push({ weight: weight * node.weights[k], node: arg })
      }
    }
    return this.norm(roots, squares)
  }

  /** Above the first power, |u| and max(0, u) lose their kinks, and so does the square of a norm. */
  private powerOfKink({ weight, node }: Term, p: number): Scalar | undefined {
    if (weight < 0 && p % 2 !== 0) return undefined
    const inner = (k: number): Term => ({ weight: Math.abs(weight) * node.weights[k], node: node.args[k] })
    if (isAbsolute(node)) return p % 2 === 0 ? this.power(inner(0), p) : this.apply(ABSOLUTE_POWER, inner(0), p)
    if (node.op === 'max' && node.args.length === 1 && node.constant === 0)
      return this.apply(POSITIVE_POWER, inner(0), p)
    if (node.op !== 'norm' || p !== 2) return undefined
    this.graph.budget.spend('loopSteps', node.args.length)
    return this.sum([weight * weight * node.constant, ...node.args.map((_, k) => this.apply(SQUARE, inner(k), 2))])
  }

  private over(op: 'sum' | 'max' | 'norm', terms: readonly Term[], constant: number): Term {
    return this.term({ op, args: terms.map(({ node }) => node), weights: terms.map(({ weight }) => weight), constant })
  }

  private term(recipe: Recipe): Term {
    return { weight: 1, node: this.graph.node(recipe) }
  }
}
