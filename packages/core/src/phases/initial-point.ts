import { InputError } from '../api/errors.js'
import type { Tools } from '../globalization/tools.js'
import { maxNorm } from '../linalg/coefficients.js'
import { isFinitePoint, type Point } from '../models/local-models.js'
import { clip } from '../problem/box.js'

const PARAMETERS = {
  /** How far to look, in typical sizes, for finite values. A start that the user gave moves only off a singular edge. */
  givenDistances: [1e-8, 1e-8, 1e-4, 1e-4],
  chosenDistances: [1, 1, 1, 1, 0.1, 0.1, 3, 3, 10, 10, 100, 100, 1e4],
  /** A value this large leaves no room for the squares of its slopes. */
  overflow: 1e140,
  /** A start that overflows is drawn toward 0 by up to this many powers of ten, for as long as its values fall by as much. */
  mostDecades: 20,
}

type Search = Omit<Tools, 'solver' | 'scalers'>

const isUsable = (point: Point): boolean => isFinitePoint(point) && maxNorm(point.values) < PARAMETERS.overflow

/** The evaluated start, or a point in its place where every function is finite. */
export async function finiteStart(tools: Search, first: Point): Promise<Point> {
  if (isUsable(first)) return first
  const { start, isStartGiven, functions, layout } = tools.definition
  const culprit = first.values.findIndex((value) => !(Math.abs(value) < PARAMETERS.overflow))
  const fault = `${functions[culprit].name} is ${first.values[culprit]} at the start`
  const warn = (where: string): unknown =>
    isStartGiven && tools.evaluator.warnings.set('start', `${fault}, so the run began ${where}.`)
  const beside = isFinitePoint(first) ? undefined : await searchAround(tools)
  if (beside) warn('beside it')
  const found = beside ?? (await searchInward(tools))
  if (found && !beside) warn('nearer to 0')
  if (found || isFinitePoint(first)) return found ?? first
  const shown = layout.size <= 6 ? `, ${JSON.stringify(layout.present(start))}` : ''
  throw new InputError(`${fault}${shown}. Give a start where every function is defined, or bounds that keep it so.`)
}

/** Random points, and one with every variable raised, since domains such as log's tend to lie that way. */
async function searchAround({ definition, evaluator, scaling }: Search): Promise<Point | undefined> {
  const { start, upper, isStartGiven } = definition
  for (const distance of isStartGiven ? PARAMETERS.givenDistances : PARAMETERS.chosenDistances) {
    const random = scaling.nearby(start, distance)
    const raised = random.map((entry, j) => Math.min(start[j] + Math.abs(entry - start[j]), upper[j]))
    for (const x of [raised, random, scaling.nearby(start, distance), scaling.nearby(start, distance)]) {
      const point = await evaluator.evaluate(x)
      if (isUsable(point)) return point
    }
  }
  return undefined
}

async function searchInward({ definition, evaluator }: Search): Promise<Point | undefined> {
  let best: Point | undefined
  for (let decade = 1; decade <= PARAMETERS.mostDecades; decade++) {
    const [point] = await evaluator.probe([
      clip(
        definition.start.map((entry) => entry / 10 ** decade),
        definition,
      ),
    ])
    if (best && !(maxNorm(point.values) < maxNorm(best.values) / 1e3)) break
    if (isUsable(point)) best = point
  }
  return best
}
