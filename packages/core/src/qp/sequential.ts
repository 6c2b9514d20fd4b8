import type { Backend, Subproblem, SubproblemMultipliers, SubproblemSolution } from '../api/backend.js'
import type { Qp, QpEngine, QpPoint } from '../api/qp-engine.js'
import { maxNorm } from '../linalg/coefficients.js'
import { solveQp } from './checked.js'
import { Epigraph } from './epigraph.js'
import { qpResidual } from './residual.js'

const TOLERANCE = { exact: 1e-13, solved: 1e-8, inaccurate: 1e-5 }
/** The regulariser keeps each QP strictly convex. It falls after a full step and rises after a poor one. */
const REGULARISER = { first: 1e-5, least: 1e-10, most: 1e3 }
const MOST_ITERATIONS = 100
/** The QPs are dense. */
const MOST_VARIABLES = 1500
const MOST_ENTRIES = 1e7

/** A backend that solves each subproblem, curvature and all, by a sequence of QPs on one engine. */
export function sequentialQp(engine: QpEngine): Backend {
  return { name: engine.name, solve: (subproblem, warmStart) => solveSubproblem(engine, subproblem, warmStart) }
}

async function solveSubproblem(
  engine: QpEngine,
  subproblem: Subproblem,
  warmStart?: SubproblemMultipliers,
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
  const end = (status: SubproblemSolution['status'], message?: string): SubproblemSolution => ({
    status,
    message,
    step: best.d,
    multipliers: epigraph.asMultipliers(best.duals),
    qpSolves,
  })
  if (size > MOST_VARIABLES || size * (objectives.length + constraints.length + equalities.length) > MOST_ENTRIES) {
    return end(
      'failed',
      `it takes at most ${MOST_VARIABLES} variables and ${MOST_ENTRIES} matrix entries; use the native backend`,
    )
  }
  const isOriginFeasible = epigraph.isFeasible(origin)

  let message = `${MOST_ITERATIONS} QPs did not settle the subproblem`
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const qp = epigraph.linearise(d, duals.rowMultipliers, regulariser)
    // p = 0 meets the QP's KKT conditions exactly when d meets the subproblem's.
    const residual = qpResidual(qp, duals)
    const hasLevelled = best.residual <= TOLERANCE.solved && residual > best.residual / 2
    if (iteration > 0 && residual < best.residual) best = { d, duals, residual }
    if (best.residual <= TOLERANCE.exact || hasLevelled) break
    if (maxNorm(d) > 1e9) return end('unbounded', 'the subproblem is unbounded')

    const answer = await solveQp(engine, qp, {
      near: duals,
      feasible: isOriginFeasible ? towards(origin, d, qp, objectives.length) : undefined,
    })
    qpSolves += answer.solves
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
    duals = { x: duals.x, rowMultipliers: answer.rowMultipliers, boundMultipliers: answer.boundMultipliers }
    regulariser =
      share > 0.2 ? Math.max(regulariser / 30, REGULARISER.least) : Math.min(regulariser * 10, REGULARISER.most)
  }
  return best.residual <= TOLERANCE.solved
    ? end('solved')
    : end(best.residual <= TOLERANCE.inaccurate ? 'inaccurate' : 'failed', message)
}

/** The QP's point for a feasible point of the subproblem, which meets the linearised rows since they are convex. */
function towards(target: Float64Array, d: Float64Array, { rows, rowUpper }: Qp, objectiveCount: number): Float64Array {
  const n = d.length
  const point = Float64Array.from({ length: n + 1 }, (_, j) => (j < n ? target[j] - d[j] : -Infinity))
  for (let i = 0; i < objectiveCount; i++) {
    point[n] = Math.max(
      point[n],
      d.reduce((sum, _, j) => sum + rows[i * (n + 1) + j] * point[j], -rowUpper[i]),
    )
  }
  return point
}

/** Halves the step until the merit falls. A short one is taken whole, since curvature can hide its gain (Maratos). */
function stepShare(
  epigraph: Epigraph,
  d: Float64Array,
  qp: Qp,
  { x, rowMultipliers }: QpPoint,
  penalties: Float64Array,
): number {
  const before = epigraph.merit(d, penalties)
  let curvature = 0
  for (let j = 0; j < x.length; j++)
    for (let k = 0; k < x.length; k++) curvature += x[j] * qp.hessian[j * x.length + k] * x[k]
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
function moved({ lower, upper }: Subproblem, d: Float64Array, qp: Qp, p: Float64Array, share: number): Float64Array {
  return d.map((entry, j) => {
    if (share * p[j] <= qp.lower[j]) return lower[j]
    return share * p[j] >= qp.upper[j] ? upper[j] : Math.min(Math.max(entry + share * p[j], lower[j]), upper[j])
  })
}
