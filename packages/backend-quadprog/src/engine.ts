import type { Qp, QpEngine, QpHints, QpPoint, QpSolution } from '@majorant/core'
import { dot, judgeQp, maxNorm } from '@majorant/core/plugin'
import library from 'quadprog'
import { isContradicted, type Side, sidesOf } from './constraints.js'
import { inverseFactor } from './inverse-factor.js'
import { Interruption, pollerOf, watchPasses } from './watch.js'

const FEW_LIMITS = 20
const MOST_ROUNDS = 3

/** The objective over `unit`, since quadprog's thresholds are absolute, with its Hessian factored once for all rounds. */
interface Objective {
  readonly unit: number
  readonly inverse: Float64Array
  readonly poll: () => void
}

export function quadprogEngine(): QpEngine {
  return { name: 'quadprog', solve }
}

function solve(qp: Qp, { near, shouldStop }: QpHints): QpSolution {
  const slope = maxNorm(qp.cost)
  const unit = Math.max(maxNorm(qp.hessian), slope) || 1
  if (!Number.isFinite(slope + maxNorm(qp.hessian) + maxNorm(qp.rows)))
    return { status: 'failed', message: 'the QP is not finite' }
  const poll = pollerOf(qp.cost.length, shouldStop)
  try {
    const inverse = inverseFactor(qp.hessian, qp.cost.length, unit, slope || unit, poll)
    if (!inverse) return { status: 'failed', message: 'the QP is not convex' }
    const { equalities, implied, inequalities } = sidesOf(qp, poll)
    const answer = solveInRounds(
      (chosen) => solveWith(qp, { unit, inverse, poll }, equalities, chosen),
      inequalities,
      near,
    )
    if (!('x' in answer)) return answer
    if (implied.some((side) => isContradicted(side, answer.x)))
      return { status: 'infeasible', message: 'its equalities contradict each other' }
    return judgeQp(qp, answer)
  } catch (error) {
    if (error instanceof Interruption) return { status: 'failed', message: error.message }
    throw error
  }
}

/** quadprog has no warm start, and scans every limit on each pass. So it first gets only those that the hint has active. */
function solveInRounds(solveFor: (chosen: Side[]) => QpSolution, inequalities: Side[], near?: QpPoint): QpSolution {
  const hinted = near && inequalities.length > FEW_LIMITS ? [...near.rowMultipliers, ...near.boundMultipliers] : []
  const chosen = new Set(inequalities.filter(({ slot, weight }) => weight * hinted[slot] > 0))
  for (let round = 0; round < MOST_ROUNDS && chosen.size > 0 && 2 * chosen.size < inequalities.length; round++) {
    const answer = solveFor([...chosen])
    if (!('x' in answer)) break
    const broken = inequalities.filter((side) => !chosen.has(side) && dot(side.normal, answer.x) < side.limit)
    if (broken.length === 0) return answer
    for (const side of broken) chosen.add(side)
  }
  return solveFor(inequalities)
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
