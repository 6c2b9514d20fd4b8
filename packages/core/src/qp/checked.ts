import type { ShouldStop } from '../api/backend.js'
import type { Qp, QpEngine, QpHints, QpPoint, QpSolution, SparseQp } from '../api/qp-engine.js'
import { phaseOneQp, provesInfeasible } from './infeasibility.js'
import { polishQp } from './polish.js'
import { rescale } from './rescale.js'
import { qpResidual } from './residual.js'
import { WorkingSet } from './working-set.js'

/** An engine's answer after checking. `solves` counts the engine's runs. */
export type CheckedSolution = QpSolution & { readonly solves: number }

interface Candidate {
  readonly point: QpPoint
  readonly residual: number
}

/** Polishing ends at a residual of `goal`, and gives up at one of `hopeless`. */
type Effort = Readonly<Record<'goal' | 'hopeless', number>>

const TOLERANCE = { solved: 1e-8, inaccurate: 1e-4 }
/** A guess that is far off seldom settles, and an engine can take over. For the engine's own answer there is no other way. */
const EFFORT = { guess: { goal: 1e-11, hopeless: 1 }, answer: { goal: 1e-13, hopeless: Infinity } }
/** After a first try as it stands, the QP is rescaled, and then has these added to its scaled Hessian's diagonal. */
const REGULARISERS = [0, 1e-6]
const MOST_POLISHES = 4
/** Dense polishing cannot be interrupted. Past this many free variables and active rows it would take a second. */
const MOST_POLISHED = 800
/** A working set is tried so many times, and only while it spares the engine this share and number of matrix entries. */
const WORKING_SET = { mostRounds: 4, leastShare: 0.3, leastSaving: 200 }

type GuidedHints = QpHints & { readonly near: QpPoint }

/** Solves a QP whose active set is roughly that of `hints.near`: by polishing alone if that will do, or else by the engine. */
export async function solveFromGuess(
  engine: QpEngine,
  qp: Qp | SparseQp,
  hints: GuidedHints,
): Promise<CheckedSolution> {
  const path = await polishes(engine, qp, hints.near, EFFORT.guess, hints.shouldStop)
  const last = path.at(-1)
  if (last && last.residual <= EFFORT.guess.goal) return { ...last.point, status: 'solved', solves: 0 }
  if (!isDense(qp)) return solveQp(engine, qp, hints)
  const set = new WorkingSet(qp, hints.near)
  if (path.length > 0) set.grow(path[0].point)
  return solveOnWorkingSet(engine, set, hints)
}

/** Solves a QP of which nothing is known but that its first rows are objectives. */
export function solveFromCold(
  engine: QpEngine,
  qp: Qp | SparseQp,
  hints: GuidedHints,
  objectives: number,
): Promise<CheckedSolution> {
  if (!isDense(qp)) return solveQp(engine, qp, hints)
  const set = new WorkingSet(qp, hints.near)
  set.holdPushed(objectives)
  return solveOnWorkingSet(engine, set, hints)
}

/** Gives the engine a growing part of the QP, and in the end all of it. */
async function solveOnWorkingSet(engine: QpEngine, set: WorkingSet, hints: GuidedHints): Promise<CheckedSolution> {
  const { qp } = set
  const { shouldStop } = hints
  const entries = qp.hessian.length + qp.rows.length
  const mostEntries = entries - Math.max(WORKING_SET.leastShare * entries, WORKING_SET.leastSaving)
  let solves = 0
  for (let { near } = hints; solves < WORKING_SET.mostRounds && set.isWithin(mostEntries); ) {
    const part = set.reduce({ ...hints, near })
    solves++
    const answer = await engine.solve(part.qp, part.hints)
    if (await shouldStop?.()) return { status: 'failed', solves }
    if (!('x' in answer)) break
    near = part.expand(answer)
    const { point, residual } = await sharpen(engine, qp, near, shouldStop, EFFORT.guess)
    if (residual <= TOLERANCE.solved) return { ...point, status: 'solved', solves }
    if (!set.grow(near)) break
  }
  const whole = await solveQp(engine, qp, hints)
  return { ...whole, solves: solves + whole.solves }
}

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

function isDense(qp: Qp | SparseQp): qp is Qp {
  return qp.hessian instanceof Float64Array
}

/** The best of an answer and its polishes. */
async function sharpen(
  engine: QpEngine,
  qp: Qp | SparseQp,
  point: QpPoint,
  shouldStop?: ShouldStop,
  effort: Effort = EFFORT.answer,
): Promise<Candidate> {
  const given = { point, residual: qpResidual(qp, point) }
  const path = given.residual > effort.goal ? await polishes(engine, qp, point, effort, shouldStop) : []
  return path.reduce((best, next) => (next.residual < best.residual ? next : best), given)
}

/** Polishes a guess again and again, each time correcting the last one's active set, until that is done or goes astray. */
async function polishes(
  engine: QpEngine,
  qp: Qp | SparseQp,
  guess: QpPoint,
  { goal, hopeless }: Effort,
  shouldStop?: ShouldStop,
): Promise<Candidate[]> {
  const path: Candidate[] = []
  for (let point = guess, least = Infinity; path.length < MOST_POLISHES && least > goal; ) {
    if (path.length > 0 && (await shouldStop?.())) break
    const next = isDense(qp)
      ? unknownsAt(point) <= MOST_POLISHED && polishQp(qp, point, 1e-12)
      : engine.polishSparse?.(qp, point)
    if (!next) break
    point = next
    const residual = qpResidual(qp, point)
    path.push({ point, residual })
    if (!(residual < Math.min(1e3 * least + 1e-3, hopeless))) break
    least = Math.min(least, residual)
  }
  return path
}

/** The free variables and the active rows, going by the multipliers. */
function unknownsAt({ rowMultipliers, boundMultipliers }: QpPoint): number {
  let count = 0
  for (let j = 0; j < boundMultipliers.length; j++) if (boundMultipliers[j] === 0) count++
  for (let i = 0; i < rowMultipliers.length; i++) if (rowMultipliers[i] !== 0) count++
  return count
}
