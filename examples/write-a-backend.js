// A backend from a QP engine of our own: Hildreth's method, which raises one multiplier at a time.
import { sequentialQp } from '@majorant/core/plugin'
import { quadratic, solve } from 'majorant'

const dot = (a, b) => a.reduce((sum, entry, j) => sum + entry * b[j], 0)

/** Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix. */
function inverse(rows) {
  const n = rows.length
  const wide = rows.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))])
  for (let k = 0; k < n; k++) {
    wide[k] = wide[k].map((entry, _, row) => entry / row[k])
    for (let i = 0; i < n; i++) if (i !== k) wide[i] = wide[i].map((entry, j, row) => entry - row[k] * wide[k][j])
  }
  return wide.map((row) => row.slice(n))
}

function hildreth({ hessian, cost, rows, rowLower, rowUpper, lower, upper }) {
  const [n, m] = [cost.length, rowLower.length]
  const rowsOf = (matrix, count) => Array.from({ length: count }, (_, i) => [...matrix.subarray(i * n, (i + 1) * n)])
  // The method needs curvature, so each sweep is pulled toward the last one's point. The pull vanishes at the solution.
  const yielding = inverse(rowsOf(hessian, n).map((row, i) => row.with(i, row[i] + 1)))
  const normals = [...rowsOf(rows, m), ...Array.from(cost, (_, i) => Array.from(cost, (_, j) => Number(i === j)))]
  const [from, to] = [
    [...rowLower, ...lower],
    [...rowUpper, ...upper],
  ]
  const responses = normals.map((normal) => yielding.map((row) => dot(row, normal)))
  const multipliers = new Float64Array(m + n)
  let x = new Float64Array(n)
  for (let sweep = 0; sweep < 500; sweep++) {
    const pull = x.map(
      (entry, j) =>
        entry -
        cost[j] -
        dot(
          multipliers,
          normals.map((normal) => normal[j]),
        ),
    )
    x = x.map((_, j) => dot(yielding[j], pull))
    for (const [i, normal] of normals.entries()) {
      const give = dot(normal, responses[i])
      const released = dot(normal, x) + give * multipliers[i]
      const change = (released - Math.min(Math.max(released, from[i]), to[i])) / give - multipliers[i]
      multipliers[i] += change
      x = x.map((entry, j) => entry - change * responses[i][j])
    }
  }
  return { status: 'solved', x, rowMultipliers: multipliers.slice(0, m), boundMultipliers: multipliers.slice(m) }
}

const backend = sequentialQp({ name: 'hildreth', solve: hildreth })

// The point of the unit disc nearest (3, 4) is (0.6, 0.8).
const problem = {
  objectives: [quadratic({ diagonal: 2, linear: [-6, -8] })],
  constraints: [quadratic({ diagonal: 2, constant: -1 })],
}
const result = await solve(problem, { start: [0.5, -0.5], backend })
console.log(result.backend, result.status, result.x.map((entry) => entry.toFixed(4)).join(' '))
