import type { Qp, QpEngine, QpHints, QpPoint, SparseQp } from '../api/qp-engine.js'
import { type CheckedSolution, solveQp, TOLERANCE } from './checked.js'
import { isDense } from './matrix.js'
import { EFFORT, polishes, sharpen } from './sharpen.js'
import { WorkingSet } from './working-set.js'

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

/** Solves a QP whose active set is unknown. The slopes of so many first rows, the objectives', may hint at it. */
export function solveFromCold(
  engine: QpEngine,
  qp: Qp | SparseQp,
  hints: GuidedHints,
  objectives: number,
): Promise<CheckedSolution> {
  if (!isDense(qp) || objectives === 0) return solveQp(engine, qp, hints)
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
