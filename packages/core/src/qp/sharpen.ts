import type { ShouldStop } from '../api/backend.js'
import type { Qp, QpEngine, QpPoint, SparseQp } from '../api/qp-engine.js'
import { isDense } from './matrix.js'
import { polishQp } from './polish.js'
import { qpResidual } from './residual.js'

export interface Candidate {
  readonly point: QpPoint
  readonly residual: number
}

/** Polishing ends at a residual of `goal`, and gives up at one of `hopeless`. */
type Effort = Readonly<Record<'goal' | 'hopeless', number>>

/** A guess that is far off seldom settles, and an engine can take over. For the engine's own answer there is no other way. */
export const EFFORT = { guess: { goal: 1e-11, hopeless: 1 }, answer: { goal: 1e-13, hopeless: Infinity } }
const MOST_POLISHES = 4
/** Dense polishing cannot be interrupted. Past this many free variables and active rows it would take a second. */
const MOST_POLISHED = 800

/** The best of an answer and its polishes. */
export async function sharpen(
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
export async function polishes(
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
