import type { Qp, QpPoint } from '../api/qp-engine.js'

/** The largest error in a QP's KKT conditions, each relative to the terms that it is made of, or to 1 if they are less. */
export function qpResidual(qp: Qp, { x, rowMultipliers, boundMultipliers }: QpPoint): number {
  const { hessian, cost, rows } = qp
  const n = cost.length
  const gradient = cost.map((entry, j) => entry + boundMultipliers[j])
  let force = 1
  let worst = 0
  for (let j = 0; j < n; j++) {
    let product = 0
    for (let k = 0; k < n; k++) product += hessian[j * n + k] * x[k]
    gradient[j] += product
    force = Math.max(force, Math.abs(product), Math.abs(cost[j]))
  }
  const checkLimits = (level: number, size: number, lower: number, upper: number, multiplier: number): void => {
    const slack = multiplier > 0 ? upper - level : level - lower
    const idle = multiplier === 0 ? 0 : Math.min(Math.abs(slack) / size, Math.abs(multiplier) / force)
    worst = Math.max(worst, (lower - level) / size, (level - upper) / size, idle)
  }
  for (let i = 0; i < rowMultipliers.length; i++) {
    let [level, size] = [0, 1]
    for (let j = 0; j < n; j++) {
      const entry = rows[i * n + j]
      level += entry * x[j]
      size = Math.max(size, Math.abs(entry * x[j]))
      gradient[j] += entry * rowMultipliers[i]
    }
    checkLimits(level, size, qp.rowLower[i], qp.rowUpper[i], rowMultipliers[i])
  }
  for (let j = 0; j < n; j++) {
    checkLimits(x[j], Math.max(1, Math.abs(x[j])), qp.lower[j], qp.upper[j], boundMultipliers[j])
    worst = Math.max(worst, Math.abs(gradient[j]) / force)
  }
  return Number.isNaN(worst) ? Infinity : worst
}
