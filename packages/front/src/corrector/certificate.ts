import { type Definition, maxViolation, reportConstraints } from '@majorant/core/internal'
import type { SolvedPoint, SolveJob } from '../jobs/job.js'
import { isBalanced } from './corners.js'
import type { Expansion } from './expansion.js'
import { dot, lagrangianSlope, largestShortfalls, type StepProblem, slopeOf } from './newton-step.js'

/** A point, and the Newton step from it, which has shown the second-order condition. */
export interface Iterate {
  readonly x: number[]
  readonly values: number[]
  readonly local: Expansion
  readonly step: number[]
}

const PARAMETERS = {
  /** The residual may be this share of the tolerance, since a solve measures it in scales of its own. */
  residual: 0.1,
  /** So much of the tolerance may the step still change an objective, in units of its weight. */
  change: 1e-2,
  /** The violation that counts as none, for a constraint whose terms are of size 1 or more. */
  feasibility: 1e-11,
}

/** The point, if it is feasible, meets the KKT conditions, and would hardly be moved by its step. */
export function certifiedPoint(definition: Definition, job: SolveJob, iterate: Iterate): SolvedPoint | undefined {
  const { x, values, local, step } = iterate
  const { rows, held } = local
  const { tolerance } = job
  // Only an exact Hessian can show that an objective with no multiplier has nothing to gain.
  if (!local.isExact && rows.some(({ kind, isActive }) => kind === 'objective' && !isActive)) return undefined
  // A slope that only presses on a bound is no unit for the residual.
  const ofFree = (scale: number[]): number[] => scale.map((size, j) => (held[j] === 0 ? size : 0))
  const sizes = ofFree(x.map(Math.abs))
  for (const row of rows) {
    const { kind, index, gradient, multiplier } = row
    const change = (kind === 'objective' ? 1 : multiplier) * dot(gradient, step)
    if (!(Math.abs(change) <= PARAMETERS.change * tolerance)) return undefined
    if (kind === 'corner') continue
    const violation = kind === 'objective' ? 0 : kind === 'equality' ? Math.abs(values[index]) : values[index]
    if (violation > 0 && violation > PARAMETERS.feasibility * Math.min(1, slopeOf(row, sizes))) return undefined
  }
  if (!local.corners.every((corner) => isBalanced(corner, PARAMETERS.change * tolerance))) return undefined
  if (held.some((side, j) => side !== 0 && step[j] !== 0)) return undefined
  const widths = x.map((value, j) => {
    const width = definition.upper[j] - definition.lower[j]
    return width < Infinity ? width : Math.abs(value) || 1
  })
  // A solve's scales lie between the variables' sizes and the widths of their boxes.
  const stationarity = Math.max(residual(local, ofFree(widths)), residual(local, sizes))
  return stationarity <= PARAMETERS.residual * tolerance
    ? present(definition, job, iterate, widths, stationarity)
    : undefined
}

/** The Lagrangian's slope along the free variables, and the slack that multipliers rest on, over the objectives' slopes. */
function residual({ rows, held }: StepProblem, scale: readonly number[]): number {
  let squares = 0
  for (let j = 0; j < held.length; j++) squares += (scale[j] * lagrangianSlope(rows, j)) ** 2
  const levels = largestShortfalls(rows)
  let slack = 0
  let unit = 0
  for (const row of rows) {
    const isObjective = row.kind === 'objective'
    slack += Math.abs(row.multiplier * (isObjective ? row.value - levels[Number(row.isDeferred)] : row.value))
    const force = Math.abs(row.multiplier) * slopeOf(row, scale)
    // Huge multipliers that cancel could hide the objectives' slopes in their round-off.
    if (isObjective) unit += force
    else slack += 4 * Number.EPSILON * force
  }
  return squares + slack === 0 ? 0 : (Math.sqrt(squares) + slack) / unit
}

function present(
  definition: Definition,
  { weights }: SolveJob,
  iterate: Iterate,
  scale: number[],
  stationarity: number,
): SolvedPoint {
  const { rows, held } = iterate.local
  const [x, values] = [new Float64Array(iterate.x), new Float64Array(iterate.values)]
  const [multipliers, sizes] = [new Float64Array(values.length), new Float64Array(values.length)]
  for (const row of rows) {
    if (row.kind === 'corner') continue
    multipliers[row.index] = row.multiplier / (weights[row.index] ?? 1)
    sizes[row.index] = row.isActive ? Infinity : 0
  }
  const boundMultipliers = new Float64Array(held.map((side, j) => (side === 0 ? 0 : -lagrangianSlope(rows, j))))
  const active = reportConstraints(
    { definition, scales: { sizes, scale: new Float64Array(scale) } },
    { x, values },
    { multipliers, boundMultipliers, allAlphaZero: false },
  ).filter((constraint) => constraint.active)
  const alpha = weights.map((_, i) => multipliers[i])
  const sum = alpha.reduce((a, b) => a + b)
  return {
    x: iterate.x.map((value) => value + 0),
    objectives: weights.map((_, i) => values[i] + 0),
    maxViolation: maxViolation(definition, values),
    stationarity,
    activeConstraints: active.map(({ name }) => name),
    multipliers: {
      objectives: alpha.map((entry) => entry / sum + 0),
      constraints: active.map(({ multiplier }) => multiplier),
    },
  }
}
