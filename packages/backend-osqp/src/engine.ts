import type { Qp, QpEngine, QpPoint, QpSolution } from '@majorant/core'
import { polishQp, qpResidual } from '@majorant/core/plugin'
import { Admm } from './admm.js'
import { equilibrate } from './scaling.js'
import { assess, provesInfeasible, provesUnbounded } from './termination.js'

export interface OsqpOptions {
  /** Absolute and relative. Default 1e-6. */
  readonly tolerance?: number
  /** Default 4000. */
  readonly maxIterations?: number
}

const CHECK_EVERY = 25
const ADAPT_EVERY = 50
const POLISH_DELTA = 1e-6
/** A polished point with this residual is the solution, however far the iterates still are from it. */
const EXACT = 1e-11

/** The algorithm of Stellato, Banjac, Goulart, Bemporad and Boyd (2020). It is not the C library. */
export function osqpEngine({ tolerance = 1e-6, maxIterations = 4000 }: OsqpOptions = {}): QpEngine {
  return { name: 'osqp', solve: (qp, { near }) => solve(qp, tolerance, maxIterations, near) }
}

function solve(qp: Qp, tolerance: number, maxIterations: number, near?: QpPoint): QpSolution {
  const scaled = equilibrate(qp)
  const admm = new Admm(scaled, near)
  let nextPolish = CHECK_EVERY
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    admm.step()
    if (iterations % CHECK_EVERY !== 0) continue
    const { isSolved, imbalance } = assess(scaled, admm, tolerance)
    if (Number.isNaN(imbalance)) return { status: 'failed', message: 'the QP is not finite', iterations }
    // ADMM finds the active set long before it has the digits, so polishing is also tried on the way.
    if (isSolved || iterations === nextPolish) {
      const { point, residual } = polished(qp, admm)
      if (isSolved || residual <= EXACT) return { ...point, status: 'solved', iterations }
      nextPolish *= 2
    }
    if (provesInfeasible(scaled, admm)) return { status: 'infeasible', iterations }
    if (provesUnbounded(scaled, admm)) return { status: 'unbounded', iterations }
    if (iterations % ADAPT_EVERY === 0) admm.adapt(imbalance)
  }
  return { ...polished(qp, admm).point, status: 'inaccurate', iterations: maxIterations }
}

/** The iterate, or its polish (section 4) if that is better. */
function polished(qp: Qp, admm: Admm): { point: QpPoint; residual: number } {
  const rough = admm.unscaled(qp.rowLower.length)
  const [before, after] = [rough, polishQp(qp, rough, POLISH_DELTA)].map((point) => ({
    point,
    residual: qpResidual(qp, point),
  }))
  return after.residual < before.residual ? after : before
}
