import type { Qp, QpSolution, ShouldStop } from '@majorant/core'
import { judgeQp, maxNorm } from '@majorant/core/plugin'
import library from 'quadprog'
import { isContradicted, type Side, sidesOf } from './constraints.js'
import { inverseFactor } from './inverse-factor.js'
import { Interruption, pollerOf, watchPasses } from './watch.js'

/** The objective over `unit`, since quadprog's thresholds are absolute, with its Hessian factored. */
interface Objective {
  readonly unit: number
  readonly inverse: Float64Array
  readonly poll: () => void
}

export default function runQuadprog(qp: Qp, shouldStop?: ShouldStop): QpSolution {
  const slope = maxNorm(qp.cost)
  const unit = Math.max(maxNorm(qp.hessian), slope) || 1
  if (!Number.isFinite(slope + maxNorm(qp.hessian) + maxNorm(qp.rows)))
    return { status: 'failed', message: 'the QP is not finite' }
  const poll = pollerOf(shouldStop)
  try {
    const inverse = inverseFactor(qp.hessian, qp.cost.length, unit, slope || unit, poll)
    if (!inverse) return { status: 'failed', message: 'the QP is not convex' }
    const { equalities, implied, inequalities } = sidesOf(qp, poll)
    const answer = solveWith(qp, { unit, inverse, poll }, equalities, inequalities)
    if (!('x' in answer)) return answer
    if (implied.some((side) => isContradicted(side, answer.x)))
      return { status: 'infeasible', message: 'its equalities contradict each other' }
    return judgeQp(qp, answer)
  } catch (error) {
    if (error instanceof Interruption) return { status: 'failed', message: error.message }
    throw error
  }
}

function solveWith(qp: Qp, { unit, inverse, poll }: Objective, equalities: Side[], inequalities: Side[]): QpSolution {
  const n = qp.cost.length
  const sides = [...equalities, ...inequalities]
  const factor = countedFromOne(n, (i) => numbersFromOne(n, (j) => inverse[i * n + j]))
  const columns = countedFromOne(n, (j) => numbersFromOne(sides.length, (k) => sides[k].normal[j]))
  const limits = numbersFromOne(sides.length, (k) => sides[k].limit)
  watchPasses(limits, 50 * (n + sides.length) + 100, poll)
  const answer = library.solveQP(
    factor,
    numbersFromOne(n, (j) => -qp.cost[j] / unit),
    columns,
    limits,
    equalities.length,
    [0, 1],
  )
  if (answer.message)
    return {
      status: answer.message.includes('inconsistent') ? 'infeasible' : 'failed',
      message: `quadprog says: ${answer.message}`,
    }
  const multipliers = new Float64Array(qp.rowLower.length + n)
  for (const [k, side] of sides.entries())
    multipliers[side.slot] += unit * side.weight * orientation(side, columns, k) * answer.Lagrangian[k + 1]
  return {
    status: 'solved',
    x: Float64Array.from(answer.solution.slice(1)),
    rowMultipliers: multipliers.slice(0, -n),
    boundMultipliers: multipliers.slice(-n),
    iterations: answer.iterations[1],
  }
}

/** The unused first place holds a fraction, so that the array stores plain doubles from the start. */
function numbersFromOne(length: number, entry: (index: number) => number): number[] {
  const array = [0.5]
  for (let index = 0; index < length; index++) array.push(entry(index))
  return array
}

function countedFromOne(length: number, row: (index: number) => number[]): number[][] {
  return Array.from({ length: length + 1 }, (_, index) => (index === 0 ? [] : row(index - 1)))
}

/** quadprog turns an equality's column round as it likes, and its multiplier belongs to the column as it was left. */
function orientation({ normal }: Side, columns: number[][], k: number): number {
  const j = normal.findIndex((entry) => entry !== 0)
  return j < 0 ? 1 : Math.sign(normal[j] * columns[j + 1][k + 1])
}
