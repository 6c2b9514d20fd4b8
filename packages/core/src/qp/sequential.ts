import type { Backend, ShouldStop, Subproblem, SubproblemMultipliers, SubproblemSolution } from '../api/backend.js'
import type { Qp, QpEngine, QpPoint, SparseQp } from '../api/qp-engine.js'
import { dot, maxNorm } from '../linalg/coefficients.js'
import type { CheckedSolution } from './checked.js'
import { Epigraph } from './epigraph.js'
import { solveFromCold, solveFromGuess } from './guided.js'
import { times } from './matrix.js'
import { Progress } from './progress.js'

const TOLERANCE = { exact: 1e-13, solved: 1e-8, inaccurate: 1e-5 }
/** The regulariser keeps each QP strictly convex. It falls after a full step and rises after a poor one. */
const REGULARISER = { first: 1e-5, least: 1e-10, most: 1e3 }
const MOST_ITERATIONS = 100
/**
 * Constraints with no interior have no multipliers, and the QPs' own double until round-off stalls them. After so many
 * idle iterations the curved ones get this much room, and after so many more the solve ends.
 */
const STALL = { untilRelaxed: 6, room: 1e-10, untilEnded: 15 }
/** The largest dense QP, for an engine that takes sparse ones and for one that does not. */
const DENSE_BY_CHOICE = { variables: 100, entries: 1e5 }
const DENSE_AT_MOST = { variables: 1500, entries: 1e7 }

/** A backend that solves each subproblem, curvature and all, by a sequence of QPs on one engine. */
export function sequentialQp(engine: QpEngine): Backend {
  return {
    name: engine.name,
    sparseCurvature: true,
    solve: (subproblem, warmStart, shouldStop) => solveSubproblem(engine, subproblem, warmStart, shouldStop),
  }
}

async function solveSubproblem(
  engine: QpEngine,
  subproblem: Subproblem,
  warmStart?: SubproblemMultipliers,
  shouldStop?: ShouldStop,
): Promise<SubproblemSolution> {
  const { size, lower, upper, objectives, constraints, equalities } = subproblem
  const epigraph = new Epigraph(subproblem)
  const origin = lower.map((bound, j) => Math.min(Math.max(0, bound), upper[j]))
  let d: Float64Array = origin
  let duals = epigraph.asQpPoint(warmStart)
  let best = { d, duals, residual: Infinity }
  let regulariser = REGULARISER.first
  let penalties: Float64Array = duals.rowMultipliers.map(() => 0)
  let qpSolves = 0
  let progress = new Progress()
  let hasActiveSet = warmStart !== undefined
  const end = (status: SubproblemSolution['status'], message?: string): SubproblemSolution => ({
    status,
    message,
    step: best.d,
    multipliers: epigraph.asMultipliers(best.duals),
    qpSolves,
  })
  const { variables, entries } = engine.solveSparse ? DENSE_BY_CHOICE : DENSE_AT_MOST
  const isLarge = size > variables || size * (objectives.length + constraints.length + equalities.length) > entries
  if (isLarge && !engine.solveSparse) {
    const limit = `${variables} variables and ${entries} matrix entries`
    return end('failed', `${engine.name} takes only dense QPs, of at most ${limit}; use the native backend`)
  }
  const isOriginFeasible = epigraph.isFeasible(origin)

  let message = 'a sequence of QPs did not settle the subproblem'
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const residual = epigraph.residual(d, duals)
    const hasLevelled = best.residual <= TOLERANCE.solved && residual > best.residual / 2
    if (iteration > 0 && residual < best.residual) best = { d, duals, residual }
    if (best.residual <= TOLERANCE.exact || hasLevelled) break
    if (maxNorm(d) > 1e9) return end('unbounded', 'the subproblem is unbounded')

    if (iteration > 0) progress.note(residual, epigraph.largestViolation(d))
    if (progress.idle >= STALL.untilEnded) break
    if (progress.idle >= STALL.untilRelaxed && epigraph.room === 0) {
      epigraph.relax(STALL.room)
      progress = new Progress()
    }

    const qp = epigraph[isLarge ? 'lineariseSparsely' : 'linearise'](d, duals.rowMultipliers, regulariser)
    const feasible = isOriginFeasible ? towards(origin, d, qp, epigraph) : undefined
    const hints = { near: fitted(duals, qp), feasible, shouldStop }
    // Once the engine has found the active set, it changes little from QP to QP and from step to step.
    const answer: CheckedSolution = await (hasActiveSet
      ? solveFromGuess(engine, qp, hints)
      : solveFromCold(engine, qp, hints, iteration === 0 ? objectives.length : 0))
    qpSolves += answer.solves
    hasActiveSet = answer.status === 'solved'
    if (await shouldStop?.()) return end('failed', 'it was asked to stop')
    if (!('x' in answer)) {
      // The linearised rows of a convex set contain it, so if they cannot be met then neither can it.
      if (answer.status === 'infeasible' && !isOriginFeasible && best.residual > TOLERANCE.inaccurate)
        return end('infeasible', 'the subproblem is infeasible')
      message = answer.message ?? `${engine.name} called a QP ${answer.status}`
      regulariser *= 1e3
      if (regulariser > REGULARISER.most || best.residual <= TOLERANCE.solved) break
      continue
    }
    if (maxNorm(answer.rowMultipliers) > 1e11 && !epigraph.isFeasible(d) && residual > TOLERANCE.inaccurate)
      return end('infeasible', 'the subproblem is infeasible')

    penalties = penalties.map((penalty, i) => Math.max(1.5 * Math.abs(answer.rowMultipliers[i]), penalty / 2))
    const share = stepShare(epigraph, d, qp, answer, penalties)
    d = moved(subproblem, d, qp, answer.x, share)
    duals = {
      x: duals.x,
      rowMultipliers: answer.rowMultipliers.subarray(0, penalties.length),
      boundMultipliers: answer.boundMultipliers.subarray(0, size + 1),
    }
    regulariser =
      share > 0.2 ? Math.max(regulariser / 30, REGULARISER.least) : Math.min(regulariser * 10, REGULARISER.most)
  }
  return best.residual <= TOLERANCE.solved
    ? end('solved')
    : end(best.residual <= TOLERANCE.inaccurate ? 'inaccurate' : 'failed', message)
}

/** The point with zeros for the variables and rows that the QP has for long factors. */
function fitted(point: QpPoint, { cost, rowLower }: Qp | SparseQp): QpPoint {
  if (point.x.length === cost.length) return point
  const [x, rowMultipliers, boundMultipliers] = [cost, rowLower, cost].map(({ length }) => new Float64Array(length))
  rowMultipliers.set(point.rowMultipliers)
  boundMultipliers.set(point.boundMultipliers)
  return { x, rowMultipliers, boundMultipliers }
}

/** The QP's point for a feasible point of the subproblem, which meets the linearised rows since they are convex. */
function towards(target: Float64Array, d: Float64Array, qp: Qp | SparseQp, { subproblem }: Epigraph): Float64Array {
  const { rows, rowUpper, cost } = qp
  const n = d.length
  const point = new Float64Array(cost.length)
  for (let j = 0; j < n; j++) point[j] = target[j] - d[j]
  const levels = times(rows, point, cost.length > n + 1 ? rowUpper.length : subproblem.objectives.length)
  point[n] = subproblem.objectives.reduce((top, _, i) => Math.max(top, levels[i] - rowUpper[i]), -Infinity)
  for (let lifted = 1; n + lifted < cost.length; lifted++) point[cost.length - lifted] = levels[levels.length - lifted]
  return point
}

/** Halves the step until the merit falls. A short one is taken whole, since curvature can hide its gain (Maratos). */
function stepShare(
  epigraph: Epigraph,
  d: Float64Array,
  qp: Qp | SparseQp,
  { x, rowMultipliers }: QpPoint,
  penalties: Float64Array,
): number {
  const before = epigraph.merit(d, penalties)
  const curvature = dot(x, times(qp.hessian, x, x.length))
  const allowance = 2 * curvature + 1e-14 * (1 + Math.abs(before)) * (1 + maxNorm(rowMultipliers))
  let share = 1
  while (
    share > 1e-9 &&
    !(epigraph.merit(moved(epigraph.subproblem, d, qp, x, share), penalties) <= before + (share === 1 ? allowance : 0))
  )
    share /= 2
  return share
}

/** d + share · p, exactly on the bounds that a whole step reaches. */
function moved(
  { lower, upper }: Subproblem,
  d: Float64Array,
  qp: Qp | SparseQp,
  p: Float64Array,
  share: number,
): Float64Array {
  return d.map((entry, j) => {
    if (share * p[j] <= qp.lower[j]) return lower[j]
    return share * p[j] >= qp.upper[j] ? upper[j] : Math.min(Math.max(entry + share * p[j], lower[j]), upper[j])
  })
}
