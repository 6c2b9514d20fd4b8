import { Fault } from '../fault.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { aligned, entrywise } from './arrays.js'
import { dataOf, entriesOf, shapeOf, sizesOf, type Value } from './values.js'

/** Slopes that differ by less than this share are those of one straight line, but for round-off. */
const STRAIGHT = 1e-13

/** `interp(x, xs, ys)`: straight between the points, and flat past their ends. */
export function interp(algebra: Algebra, [x, ...table]: Value[]): Value {
  if (table.some((column) => sizesOf(column).length !== 1 || sizesOf(column)[0] === 0))
    throw new Fault(`interp(x, xs, ys) needs two vectors after x, but has ${table.map(shapeOf).join(' and ')}.`)
  const { operands } = aligned(algebra, table)
  const data = dataOf(operands[0])
  if (!data) throw new Fault('The xs of interp(x, xs, ys) must be numbers that depend on no variable.')
  const heights = entriesOf(algebra, operands[1])
  const isFalling = data[0] > data[data.length - 1]
  const [xs, ys] = isFalling ? [data.toReversed(), heights.toReversed()] : [data, heights]
  const k = xs.findIndex((entry, j) => j > 0 && entry <= xs[j - 1])
  if (k >= 0) {
    const advice = xs[k] === xs[k - 1] ? 'For a jump, use if(condition, a, b).' : 'Sort the table.'
    throw new Fault(
      `The xs of interp must rise or fall throughout, but ${xs[k - 1]} and ${xs[k]} stand side by side. ${advice}`,
    )
  }
  const slopes = ys.map((y, j) =>
    j + 1 < ys.length ? algebra.quotient(algebra.difference(ys[j + 1], y), xs[j + 1] - xs[j]) : 0,
  )
  return entrywise(algebra, [x], ([u]) => polyline(algebra, u, xs, ys, slopes))
}

/** The segment at u's lower bound, and a hinge for each corner that u can pass. Corners out of reach cost no convexity. */
function polyline(
  algebra: Algebra,
  u: Scalar,
  xs: Float64Array,
  ys: readonly Scalar[],
  slopes: readonly Scalar[],
): Scalar {
  const { low, high } = typeof u === 'number' ? { low: u, high: u } : algebra.nodeOf(u)
  let next = 0
  for (let end = xs.length; next < end; ) {
    const middle = (next + end) >> 1
    if (xs[middle] <= low) next = middle + 1
    else end = middle
  }
  const parts =
    next === 0 ? [ys[0]] : [ys[next - 1], algebra.product(slopes[next - 1], algebra.difference(u, xs[next - 1]))]
  for (; xs[next] < high; next++) {
    algebra.graph.budget.spend('loopSteps', 1)
    const bend = algebra.difference(slopes[next], slopes[next - 1] ?? 0)
    if (typeof bend === 'number' && Math.abs(bend) <= STRAIGHT * Math.abs(slopes[next] as number)) continue
    parts.push(algebra.product(bend, algebra.max([0, algebra.difference(u, xs[next])])))
  }
  return algebra.sum(parts)
}
