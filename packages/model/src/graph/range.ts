import type { SparseVector } from '@majorant/core'
import type { Elementary, Interval } from './elementary.js'
import type { Node } from './node.js'

const EVERYTHING: Interval = [-Infinity, Infinity]

/** Bounds on a node's value, by interval arithmetic from those of its arguments. */
export function rangeOf(node: Node, lower: Float64Array, upper: Float64Array): Interval {
  const [low, high] = roughRange(node, lower, upper)
  return [Number.isNaN(low) ? -Infinity : low, Number.isNaN(high) ? Infinity : high]
}

function roughRange(node: Node, lower: Float64Array, upper: Float64Array): Interval {
  const { args, constant } = node
  switch (node.op) {
    case 'variable':
      return [lower[constant], upper[constant]]
    case 'dot':
      return dotRange(node.vector as SparseVector, lower, upper)
    case 'sum':
      return fold(node, (a, b) => a + b)
    case 'max': {
      const [low, high] = fold(node, Math.max)
      const hasOpposites = args.some((arg, k) => arg === args[k + 1] && node.weights[k] * node.weights[k + 1] < 0)
      return [hasOpposites ? Math.max(low, 0) : low, high]
    }
    case 'product':
      return productRange(args[0], args[1].low, args[1].high)
    case 'quotient': {
      const { low, high } = args[1]
      if (low >= 0) return productRange(args[0], 1 / high, 1 / Math.abs(low))
      return high <= 0 ? productRange(args[0], -1 / Math.abs(high), 1 / low) : EVERYTHING
    }
    case 'unary':
      return unaryRange(node.fn as Elementary, args[0], constant)
    case 'norm':
      return [Math.sqrt(constant), Infinity]
    case 'angle':
      return [args[0].low > 0 ? 0 : -Math.PI, args[0].high < 0 ? 0 : Math.PI]
    case 'branch':
      return [Math.min(args[1].low, args[2].low), Math.max(args[1].high, args[2].high)]
    case 'quad':
    case 'family':
      return EVERYTHING
  }
}

function dotRange({ indices, values }: SparseVector, lower: Float64Array, upper: Float64Array): Interval {
  let low = 0
  let high = 0
  for (let k = 0; k < indices.length; k++) {
    if (values[k] === 0) continue
    low += values[k] * (values[k] > 0 ? lower : upper)[indices[k]]
    high += values[k] * (values[k] > 0 ? upper : lower)[indices[k]]
  }
  return [low, high]
}

function fold({ args, weights, constant }: Node, join: (a: number, b: number) => number): Interval {
  let low = constant
  let high = constant
  for (let k = 0; k < args.length; k++) {
    low = join(low, weights[k] * (weights[k] > 0 ? args[k].low : args[k].high))
    high = join(high, weights[k] * (weights[k] > 0 ? args[k].high : args[k].low))
  }
  return [low, high]
}

function productRange(a: Node, low: number, high: number): Interval {
  // An infinite end is never reached, so 0 times it is 0.
  const corners = [a.low * low || 0, a.low * high || 0, a.high * low || 0, a.high * high || 0]
  return [Math.min(...corners), Math.max(...corners)]
}

function unaryRange(fn: Elementary, { low, high }: Node, p: number): Interval {
  const known = fn.range?.(low, high, p)
  if (known) return known
  // Adding 0 turns −0 into 0, whose reciprocal has the right sign.
  const values = [fn.value(low + 0, p), fn.value(high, p), fn.value(Math.min(high, Math.max(low, 0)), p)]
  return [Math.min(...values), Math.max(...values)]
}
