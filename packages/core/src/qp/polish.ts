import type { Qp, QpPoint } from '../api/qp-engine.js'
import { eliminate } from './elimination.js'

const REFINEMENTS = 3

/**
 * Sharpens an answer: guesses from it which limits are active, and solves the KKT equations of that set. They are
 * regularised by `delta`, so that dependent rows do no harm, and refinement takes the bias out again.
 */
export function polishQp(qp: Qp, guess: QpPoint, delta: number): QpPoint {
  const { hessian, cost, rows } = qp
  const n = cost.length
  const x = guess.x.slice()
  const free: number[] = []
  for (let j = 0; j < n; j++) {
    const limit = activeLimit(x[j], qp.lower[j], qp.upper[j], guess.boundMultipliers[j])
    if (limit === undefined) free.push(j)
    else x[j] = limit
  }
  const levelOf = (i: number): number => {
    let sum = 0
    for (let j = 0; j < n; j++) sum += rows[i * n + j] * x[j]
    return sum
  }
  const limits = Array.from(guess.rowMultipliers, (multiplier, i) =>
    activeLimit(levelOf(i), qp.rowLower[i], qp.rowUpper[i], multiplier),
  )
  const active = limits.flatMap((limit, i) => (limit === undefined ? [] : [i]))
  const rowMultipliers = guess.rowMultipliers.map((multiplier, i) => (limits[i] === undefined ? 0 : multiplier))
  const slopeOf = (j: number): number => {
    let sum = cost[j]
    for (let k = 0; k < n; k++) sum += hessian[j * n + k] * x[k]
    for (const i of active) sum += rows[i * n + j] * rowMultipliers[i]
    return sum
  }

  const solve = eliminate(kktMatrix(qp, free, active, delta), free.length + active.length)
  for (let pass = 0; pass <= REFINEMENTS; pass++) {
    const change = solve(
      Float64Array.from([...free.map((j) => -slopeOf(j)), ...active.map((i) => (limits[i] ?? 0) - levelOf(i))]),
    )
    for (const [a, j] of free.entries()) x[j] += change[a]
    for (const [a, i] of active.entries()) rowMultipliers[i] += change[free.length + a]
  }
  const boundMultipliers = x.map((_, j) => -slopeOf(j))
  for (const j of free) boundMultipliers[j] = 0
  return { x, rowMultipliers, boundMultipliers }
}

/** The limit that a multiplier presses on harder than the slack to it, if any. */
function activeLimit(level: number, lower: number, upper: number, multiplier: number): number | undefined {
  if (lower === upper || level - lower < -multiplier) return lower
  return upper - level < multiplier ? upper : undefined
}

function kktMatrix({ hessian, cost, rows }: Qp, free: number[], active: number[], delta: number): Float64Array {
  const n = cost.length
  const order = free.length + active.length
  const matrix = new Float64Array(order * order)
  for (const [a, j] of free.entries()) {
    for (let b = 0; b < free.length; b++) matrix[a * order + b] = hessian[j * n + free[b]]
    for (let b = free.length; b < order; b++)
      matrix[a * order + b] = matrix[b * order + a] = rows[active[b - free.length] * n + j]
  }
  for (let a = 0; a < order; a++) matrix[a * order + a] += a < free.length ? delta : -delta
  return matrix
}
