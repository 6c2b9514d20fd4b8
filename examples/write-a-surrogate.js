// A surrogate that Majorant does not ship: Böhning's bound for log-sum-exp.
import { checkSurrogate } from '@majorant/core/testing'
import { quadratic, solve } from 'majorant'

/**
 * f(x) = log Σ exp(a_k · x), a smooth maximum of linear functions. The Hessian of log-sum-exp never exceeds
 * (I − 11ᵀ/K) / 2, so Σ (a_k − mean)(a_k − mean)ᵀ / 2 bounds f's curvature everywhere.
 */
function logSumExp(rows) {
  const mean = rows[0].map((_, j) => rows.reduce((sum, row) => sum + row[j], 0) / rows.length)
  const curvature = { factors: rows.map((row) => Float64Array.from(row, (entry, j) => (entry - mean[j]) / Math.SQRT2)) }
  const levels = (x) => rows.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0))

  function value(x) {
    const top = Math.max(...levels(x))
    return top + Math.log(levels(x).reduce((sum, level) => sum + Math.exp(level - top), 0))
  }

  function model(y, valueAtY) {
    const shares = levels(y).map((level) => Math.exp(level - valueAtY))
    const gradient = y.map((_, j) => rows.reduce((sum, row, k) => sum + shares[k] * row[j], 0))
    return { constant: valueAtY, gradient, curvature }
  }

  return { kind: 'log-sum-exp', convex: true, start: () => ({ value, model }) }
}

const peak = logSumExp([
  [1, 0],
  [0, 1],
  [-1, -1],
])
const { ok, failures } = await checkSurrogate(peak, { lower: [-5, -5], upper: [5, 5] })
console.log(ok ? 'The surrogate holds.' : failures)

// By symmetry the least value on the line a + b = 2 is at (1, 1).
const result = await solve(
  { objectives: { peak }, constraints: [quadratic({ linear: [-1, -1], constant: 2 })] },
  { start: [4, 0] },
)
console.log(result.status, result.x.map((entry) => entry.toFixed(4)).join(' '))
