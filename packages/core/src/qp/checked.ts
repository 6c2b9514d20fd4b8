import type { Qp, QpEngine, QpHints, QpPoint, QpSolution, SparseQp } from '../api/qp-engine.js'
import { phaseOneQp, provesInfeasible } from './infeasibility.js'
import { polishQp } from './polish.js'
import { rescale } from './rescale.js'
import { qpResidual } from './residual.js'

/** An engine's answer after checking. `solves` counts the engine's runs. */
export type CheckedSolution = QpSolution & { readonly solves: number }

interface Candidate {
  readonly point: QpPoint
  readonly residual: number
}

const TOLERANCE = { exact: 1e-14, solved: 1e-8, inaccurate: 1e-4 }
/** After a first try as it stands, the QP is rescaled, and then has these added to its scaled Hessian's diagonal. */
const REGULARISERS = [0, 1e-6]
const MOST_POLISHES = 4
/** Dense polishing cannot be interrupted. Past this many variables and rows it would take a second. */
const MOST_POLISHED = 800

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
      const found = sharpen(engine, qp, rescaled?.restore(answer) ?? answer)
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
      const proof = await run(phaseOne.qp, { feasible: phaseOne.feasible, shouldStop })
      if ('x' in proof && provesInfeasible(scaled, sharpen(engine, phaseOne.qp, proof).point.rowMultipliers))
        return { status: 'infeasible', solves }
    }
  }
  return best && best.residual <= TOLERANCE.inaccurate
    ? { ...best.point, status: 'inaccurate', solves }
    : { ...refusal, solves }
}

/** The solution, if the guess has nearly the right active set. That takes no run of the engine. */
export function solveOnActiveSet(engine: QpEngine, qp: Qp | SparseQp, guess: QpPoint): QpPoint | undefined {
  const { point, residual } = sharpen(engine, qp, guess, 2)
  return residual <= 1000 * TOLERANCE.exact ? point : undefined
}

function isDense(qp: Qp | SparseQp): qp is Qp {
  return qp.hessian instanceof Float64Array
}

/** The best of an answer and its polishes. Each polish corrects the active set that the last one guessed. */
function sharpen(engine: QpEngine, qp: Qp | SparseQp, answer: QpPoint, polishes: number = MOST_POLISHES): Candidate {
  let best = { point: answer, residual: qpResidual(qp, answer) }
  const rows = answer.rowMultipliers.reduce((count, multiplier) => count + Number(multiplier !== 0), 0)
  if (isDense(qp) && qp.cost.length + rows > MOST_POLISHED) return best
  let point = answer
  for (let count = 0; count < polishes && best.residual > TOLERANCE.exact; count++) {
    point = isDense(qp) ? polishQp(qp, point, 1e-12) : (engine.polishSparse?.(qp, point) ?? point)
    const residual = qpResidual(qp, point)
    if (residual < best.residual) best = { point, residual }
    else if (!(residual < 1e3 * best.residual + 1e-3)) break
  }
  return best
}
