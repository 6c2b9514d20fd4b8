import type { Qp, QpEngine, QpHints, QpSolution, SparseQp } from '../api/qp-engine.js'
import { phaseOneQp, provesInfeasible } from './infeasibility.js'
import { isDense } from './matrix.js'
import { rescale } from './rescale.js'
import { type Candidate, sharpen } from './sharpen.js'

/** An engine's answer after checking. `solves` counts the engine's runs. */
export type CheckedSolution = QpSolution & { readonly solves: number }

export const TOLERANCE = { solved: 1e-8, inaccurate: 1e-4 }
/** After a first try as it stands, the QP is rescaled, and then has these added to its scaled Hessian's diagonal. */
const REGULARISERS = [0, 1e-6]

/**
 * Runs an engine, and believes only what it can confirm: a solution by its KKT residual, and infeasibility by Farkas's
 * lemma. It rescales and regularises before it gives up.
 */
export async function solveQp(engine: QpEngine, qp: Qp | SparseQp, hints: QpHints = {}): Promise<CheckedSolution> {
  const { shouldStop } = hints
  let best: Candidate | undefined
  let refusal: QpSolution = { status: 'failed', message: `the answers of ${engine.name} failed the KKT check` }
  let solves = 0
  const run = async (posed: Qp | SparseQp, given: QpHints): Promise<QpSolution> => {
    solves++
    return isDense(posed) ? engine.solve(posed, given) : (engine.solveSparse?.(posed, given) ?? refusal)
  }
  let mayBeInfeasible = !hints.feasible

  for (const regulariser of [undefined, ...REGULARISERS]) {
    const rescaled = regulariser === undefined ? undefined : rescale(qp, regulariser)
    const answer = await (rescaled ? run(rescaled.qp, { shouldStop }) : run(qp, hints))
    if ('x' in answer) {
      const found = await sharpen(engine, qp, rescaled?.restore(answer) ?? answer, shouldStop)
      if (!best || found.residual < best.residual) best = found
      if (best.residual <= TOLERANCE.solved) return { ...best.point, status: 'solved', solves }
    } else if (answer.status === 'infeasible') {
      refusal = { status: 'failed', message: `${engine.name} called a QP infeasible, which could not be confirmed` }
    } else refusal = answer
    if (await shouldStop?.()) break

    if (answer.status === 'infeasible' && mayBeInfeasible) {
      mayBeInfeasible = false
      const scaled = rescale(qp, 0).qp
      const phaseOne = phaseOneQp(scaled)
      const found = await run(phaseOne.qp, { feasible: phaseOne.feasible, shouldStop })
      const proof = 'x' in found && (await sharpen(engine, phaseOne.qp, found, shouldStop))
      if (proof && provesInfeasible(scaled, proof.point.rowMultipliers)) return { status: 'infeasible', solves }
    }
  }
  return best && best.residual <= TOLERANCE.inaccurate
    ? { ...best.point, status: 'inaccurate', solves }
    : { ...refusal, solves }
}
