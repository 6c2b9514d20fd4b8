import type { Qp, QpPoint } from '../api/qp-engine.js'
import { maxNorm } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { eliminate } from './elimination.js'
import { addTransposeTimes, times } from './matrix.js'

const REFINEMENTS = 3
/** Room for a small KKT matrix and its factors, which live only within a call. */
const MOST_KEPT = 128
let kept: Float64Array | undefined

/**
 * Sharpens an answer: guesses from it which limits are active, and solves the KKT equations of that set. They are
 * regularised by `delta`, so that dependent rows do no harm, and refinement takes the bias out again.
 */
export function polishQp(qp: Qp, guess: QpPoint, delta: number): QpPoint {
  const x = guess.x.slice()
  const free: number[] = []
  for (let j = 0; j < x.length; j++) {
    const limit = activeLimit(x[j], qp.lower[j], qp.upper[j], guess.boundMultipliers[j])
    if (Number.isNaN(limit)) free.push(j)
    else x[j] = limit
  }
  const rowMultipliers = guess.rowMultipliers.slice()
  const levels = times(qp.rows, x, rowMultipliers.length)
  const active: number[] = []
  for (let i = 0; i < levels.length; i++) {
    const limit = activeLimit(levels[i], qp.rowLower[i], qp.rowUpper[i], rowMultipliers[i])
    if (Number.isNaN(limit)) rowMultipliers[i] = 0
    else active.push(i)
    levels[i] -= limit
  }

  const slopes = lagrangianGradient(qp, x, rowMultipliers)
  const errors = pool.zeros(free.length + active.length)
  for (let a = 0; a < free.length; a++) errors[a] = slopes[free[a]]
  for (let a = 0; a < active.length; a++) errors[free.length + a] = levels[active[a]]
  // The rows' pivots fall as the Hessian grows, and their regulariser must stay below them.
  const curvature = free.reduce((most, j) => Math.max(most, qp.hessian[j * x.length + j]), 1)
  const change = solveRefined(kktMatrix(qp, free, active), errors, (a) =>
    a < free.length ? delta : -delta / curvature,
  )
  for (let a = 0; a < free.length; a++) x[free[a]] -= change[a]
  for (let a = 0; a < active.length; a++) rowMultipliers[active[a]] -= change[free.length + a]

  const boundMultipliers = lagrangianGradient(qp, x, rowMultipliers)
  for (let j = 0; j < x.length; j++) boundMultipliers[j] = -boundMultipliers[j]
  for (const j of free) boundMultipliers[j] = 0
  return { x, rowMultipliers, boundMultipliers }
}

/** The limit that a multiplier presses on harder than the slack to it, or NaN. */
export function activeLimit(level: number, lower: number, upper: number, multiplier: number): number {
  if (lower === upper) return lower
  // A limit whose multiplier has the wrong sign is let go. A jump to the opposite one could go back and forth for ever.
  if (level - lower < upper - level) return level - lower < -multiplier ? lower : Number.NaN
  return upper - level < multiplier ? upper : Number.NaN
}

/** Without the bounds' part. */
export function lagrangianGradient(qp: Qp, x: Float64Array, rowMultipliers: Float64Array): Float64Array {
  return addTransposeTimes(addTransposeTimes(qp.cost.slice(), qp.hessian, x), qp.rows, rowMultipliers)
}

function scratch(order: number, place: 0 | 1): Float64Array {
  if (order > MOST_KEPT) return new Float64Array(order * order)
  kept ??= new Float64Array(2 * MOST_KEPT ** 2)
  return kept.subarray(place * order * order, (place + 1) * order * order)
}

function kktMatrix({ hessian, cost, rows }: Qp, free: number[], active: number[]): Float64Array {
  const n = cost.length
  const order = free.length + active.length
  const matrix = scratch(order, 0).fill(0, free.length * order)
  for (let a = 0; a < free.length; a++) {
    const j = free[a]
    for (let b = 0; b < free.length; b++) matrix[a * order + b] = hessian[j * n + free[b]]
    for (let b = free.length; b < order; b++)
      matrix[a * order + b] = matrix[b * order + a] = rows[active[b - free.length] * n + j]
  }
  return matrix
}

/** Factors the matrix with `regulariser` on its diagonal, and refines the solution to that of the matrix itself. */
function solveRefined(matrix: Float64Array, rightSide: Float64Array, regulariser: (a: number) => number): Float64Array {
  const order = rightSide.length
  const factors = scratch(order, 1)
  factors.set(matrix)
  for (let a = 0; a < order; a++) factors[a * order + a] += regulariser(a)
  const solve = eliminate(factors, order)
  const [x, change] = [pool.zeros(order), pool.zeros(order)]
  solve(rightSide, x)
  for (let pass = 0; pass < REFINEMENTS; pass++) {
    const residual = times(matrix, x, order)
    for (let a = 0; a < order; a++) residual[a] = rightSide[a] - residual[a]
    if (maxNorm(residual) <= Number.EPSILON * Math.max(1, maxNorm(rightSide))) break
    solve(residual, change)
    for (let a = 0; a < order; a++) x[a] += change[a]
    if (maxNorm(change) <= Math.sqrt(Number.EPSILON) * maxNorm(x)) break
  }
  return x
}
