import type { SparseVector } from '@majorant/core'
import { dot } from '@majorant/core/plugin'
import { compact } from '../sparse.js'
import type { Elementary } from './elementary.js'

/**
 * With arguments u, weights w and the constant c:
 *
 *     variable  x[c]              product   u₁ u₂           quad  uᵀ matrix u
 *     dot       vector · x        quotient  u₁ / u₂         norm  √(c + Σ (w u)²)
 *     sum       c + Σ w u         unary     fn(u₁, c)       max   the largest of c and each w u
 *     angle     atan2(u₁, u₂)     branch    u₂ where u₁ ≤ 0, and otherwise u₃
 *     family    one member of a family of formulas, or the sum of all
 */
export type Operation =
  | 'variable'
  | 'dot'
  | 'sum'
  | 'product'
  | 'quotient'
  | 'unary'
  | 'quad'
  | 'norm'
  | 'max'
  | 'angle'
  | 'branch'
  | 'family'

/** What evaluating a node reads and writes of it. */
interface Evaluated {
  value: number
  image: Float64Array | undefined
  readonly args: readonly { readonly value: number }[]
  readonly weights: readonly number[]
  readonly constant: number
  readonly fn: Elementary | undefined
  readonly vector: SparseVector | undefined
  readonly matrix: Float64Array | undefined
}

/** Sets a node's value from those of its arguments. */
export type Evaluation = (node: Evaluated, x: Float64Array) => void

/** By operation. They are functions apart because V8 optimises a short one many times sooner than a long one. */
export const EVALUATIONS: Record<Operation, Evaluation> = {
  variable(node, x) {
    node.value = x[node.constant]
  },
  dot(node, x) {
    node.value = dot(compact(node.vector as SparseVector, x.length), x)
  },
  sum(node) {
    const { args, weights } = node
    let total = node.constant
    for (let k = 0; k < args.length; k++) total += weights[k] * args[k].value
    node.value = total
  },
  product(node) {
    node.value = node.args[0].value * node.args[1].value
  },
  quotient(node) {
    node.value = node.args[0].value / node.args[1].value
  },
  unary(node) {
    node.value = (node.fn as Elementary).value(node.args[0].value, node.constant)
  },
  quad(node) {
    const { args } = node
    const n = args.length
    node.image ??= new Float64Array(n)
    const image = node.image.fill(0)
    for (let i = 0; i < n; i++) if (args[i].value !== 0) addRow(image, args[i].value, node.matrix as Float64Array, i, n)
    let total = 0
    for (let i = 0; i < n; i++) total += args[i].value * image[i]
    node.value = total
  },
  norm(node) {
    const { args, weights } = node
    let total = node.constant
    for (let k = 0; k < args.length; k++) total += (weights[k] * args[k].value) ** 2
    node.value = Math.sqrt(total)
  },
  max(node) {
    const { args, weights } = node
    let largest = node.constant
    for (let k = 0; k < args.length; k++) largest = Math.max(largest, weights[k] * args[k].value)
    node.value = largest
  },
  angle(node) {
    node.value = Math.atan2(node.args[0].value, node.args[1].value)
  },
  branch(node) {
    const { args } = node
    node.value = args[0].value <= 0 ? args[1].value : args[0].value > 0 ? args[2].value : Number.NaN
  },
  family() {
    throw new TypeError('A family must be written out before the tape can evaluate it.')
  },
}

/** The commonest function of one number, without a call of it. */
export const evaluateSquare: Evaluation = (node) => {
  const { value } = node.args[0]
  node.value = value * value
}

function addRow(out: Float64Array, weight: number, matrix: Float64Array, row: number, n: number): void {
  for (let j = 0, at = row * n; j < n; j++, at++) out[j] += weight * matrix[at]
}
