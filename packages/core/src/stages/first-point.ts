import { InputError } from '../api/errors.js'
import { calibrate } from '../run/calibration.js'
import { isFinitePoint, type Point } from '../run/evaluator.js'
import { expand, nameOfSingular } from '../run/expansion.js'
import { nearby, type Run } from '../run/run.js'

/** How far to look, in typical sizes, for finite values. A start that the user gave moves only off a singular edge. */
const DISTANCES = { given: [1e-8, 1e-8, 1e-4, 1e-4], chosen: [1, 1, 1, 1, 0.1, 0.1, 3, 3, 10, 10, 100, 100, 1e4] }

/** The start, or a point near it where every function is finite. */
export async function finiteStart(run: Run): Promise<Point> {
  const { start, isStartGiven, functions, layout } = run.definition
  const first = await run.evaluator.evaluate(start)
  if (isFinitePoint(first)) return first
  const culprit = first.values.findIndex((value) => !Number.isFinite(value))
  const fault = `${functions[culprit].name} is ${first.values[culprit]} at the start`
  for (const distance of isStartGiven ? DISTANCES.given : DISTANCES.chosen) {
    for (const x of candidates(run, distance)) {
      const point = await run.evaluator.evaluate(x)
      if (!isFinitePoint(point)) continue
      if (isStartGiven) run.ledger.warnings.set(-1, `${fault}, so the run began beside it.`)
      return point
    }
  }
  const shown = layout.size <= 6 ? `, ${JSON.stringify(layout.present(start))}` : ''
  throw new InputError(`${fault}${shown}. Give a start where every function is defined, or bounds that keep it so.`)
}

/** Random points, and one with every variable raised, since domains such as log's tend to lie that way. */
function candidates(run: Run, distance: number): Float64Array[] {
  const { start, upper } = run.definition
  const random = nearby(run, start, distance)
  const raised = random.map((entry, j) => Math.min(start[j] + Math.abs(entry - start[j]), upper[j]))
  return [raised, random, nearby(run, start, distance), nearby(run, start, distance)]
}

/** Finds the scales of the variables and the functions. */
export async function takeBearings(run: Run, start: Point): Promise<void> {
  if (!run.settings.plain) await calibrate(run, start)
  if (run.sizes.size.includes(0) && !(await expand(run, start))) {
    const name = await nameOfSingular(run, start)
    throw new InputError(
      `The gradient or curvature of ${name} is NaN, infinite or above 1e150 at the start and around it. Check the derivatives, or start elsewhere.`,
    )
  }
}
