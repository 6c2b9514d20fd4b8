import type { Qp, QpEngine, QpHints, QpSolution } from '@majorant/core'
import { dot, maxNorm } from '@majorant/core/plugin'
import library from 'quadprog'
import { type Side, sidesOf } from './constraints.js'

/** quadprog needs a positive definite Hessian, and can pass a singular one and then answer wrongly. */
const LEAST_CURVATURE = 1e-8
const FEW_LIMITS = 20
const MOST_ROUNDS = 3
const LOOPED = new Error('quadprog went round in a loop')

export function quadprogEngine(): QpEngine {
  return { name: 'quadprog', solve }
}

/** quadprog has no warm start, and scans every limit on each pass. So it first gets only those that the hint has active. */
function solve(qp: Qp, { near }: QpHints): QpSolution {
  if (!Number.isFinite(maxNorm(qp.hessian) + maxNorm(qp.cost) + maxNorm(qp.rows)))
    return { status: 'failed', message: 'the QP is not finite' }
  const { equalities, inequalities } = sidesOf(qp)
  const hinted = near && inequalities.length > FEW_LIMITS ? [...near.rowMultipliers, ...near.boundMultipliers] : []
  const chosen = new Set(inequalities.filter(({ slot, sign }) => sign * hinted[slot] > 0))
  for (let round = 0; round < MOST_ROUNDS && chosen.size > 0 && 2 * chosen.size < inequalities.length; round++) {
    const answer = solveWith(qp, equalities, [...chosen])
    if (!('x' in answer)) break
    const broken = inequalities.filter((side) => !chosen.has(side) && dot(side.normal, answer.x) < side.limit)
    if (broken.length === 0) return answer
    for (const side of broken) chosen.add(side)
  }
  return solveWith(qp, equalities, inequalities)
}

function solveWith(qp: Qp, equalities: Side[], inequalities: Side[]): QpSolution {
  const n = qp.cost.length
  const sides = [...equalities, ...inequalities]
  const hessian = countedFromOne(n, (i) =>
    countedFromOne(n, (j) => qp.hessian[i * n + j] + (i === j ? LEAST_CURVATURE + 1e-12 * qp.hessian[i * n + j] : 0)),
  )
  const columns = countedFromOne(n, (j) => countedFromOne(sides.length, (k) => sides[k].normal[j]))
  const limits = countedFromOne(sides.length, (k) => sides[k].limit)
  capReads(limits, 50 * (n + sides.length) + 100)
  try {
    const answer = library.solveQP(
      hessian,
      countedFromOne(n, (j) => -qp.cost[j]),
      columns,
      limits,
      equalities.length,
    )
    if (answer.message)
      return {
        status: answer.message.includes('inconsistent') ? 'infeasible' : 'failed',
        message: `quadprog says: ${answer.message}`,
      }
    const multipliers = new Float64Array(qp.rowLower.length + n)
    for (const [k, side] of sides.entries())
      multipliers[side.slot] += side.sign * orientation(side, columns, k) * answer.Lagrangian[k + 1]
    return {
      status: 'solved',
      x: Float64Array.from(answer.solution.slice(1)),
      rowMultipliers: multipliers.slice(0, -n),
      boundMultipliers: multipliers.slice(-n),
      iterations: answer.iterations[1],
    }
  } catch (error) {
    if (error !== LOOPED) throw error
    return { status: 'failed', message: LOOPED.message }
  }
}

function countedFromOne<T>(length: number, entry: (index: number) => T): T[] {
  const array: T[] = []
  for (let index = 0; index < length; index++) array.push(entry(index))
  // The unused first place holds a copy, so that the array keeps one kind of element.
  array.unshift(array[0])
  return array
}

/** quadprog has no iteration limit, but it reads the first limit on every pass, and a getter can count those. */
function capReads(limits: number[], most: number): void {
  if (limits.length < 2) return
  let first = limits[1]
  let reads = 0
  Object.defineProperty(limits, 1, {
    get() {
      if (++reads > most) throw LOOPED
      return first
    },
    set(value: number) {
      first = value
    },
  })
}

/** quadprog turns an equality's column round as it likes, and its multiplier belongs to the column as it was left. */
function orientation({ normal }: Side, columns: number[][], k: number): number {
  const j = normal.findIndex((entry) => entry !== 0)
  return j < 0 ? 1 : Math.sign(normal[j] * columns[j + 1][k + 1])
}
