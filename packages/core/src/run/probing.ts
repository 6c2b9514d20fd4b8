import { copyOf, zeros } from '../algebra/zeros.js'
import { EvaluationError } from '../errors.js'
import type { Point } from './evaluator.js'
import { clip, type Run } from './run.js'

/** A change is felt from about a hundredth on. It is no round figure, so that round data does not sit on the edge. */
const FELT = 0.0137
/** Lengths from 10^−DECADES to 10^DECADES are tried. */
const DECADES = 30
const MOST_HIDDEN_DECADES = 6

/** Each function's size: its value, or `factor` times its change under a move if that is more. */
export async function magnitudes(
  run: Run,
  start: Point,
  move: (j: number) => number,
  factor: number,
): Promise<Float64Array> {
  const moved = await probe(
    run,
    start.x.map((entry, j) => entry + move(j)),
  )
  return start.values.map((value, k) =>
    Math.max(Math.abs(value), Number.isFinite(moved[k]) ? factor * Math.abs(moved[k] - value) : 0),
  )
}

export function ownMagnitudes(run: Run, point: Point): Promise<Float64Array> {
  return magnitudes(run, point, (j) => 1e-3 * point.x[j], 1e3)
}

/** The length over which the variables of a group matter to the functions, if any function feels them. */
export async function naturalSize(
  run: Run,
  point: Point,
  group: number[],
  magnitude: Float64Array,
): Promise<number | undefined> {
  const decade = (await run.clock.interruption()) ? undefined : await firstFeltDecade(run, point, group, magnitude)
  return decade === undefined ? undefined : Math.max(10 ** (decade + 1), 1e-3 * Math.abs(point.x[group[0]]))
}

/** The least k for which a move of 10^k changes some function noticeably, or bends one that began straight. */
async function firstFeltDecade(
  run: Run,
  start: Point,
  group: number[],
  magnitude: Float64Array,
): Promise<number | undefined> {
  const respond = (decade: number): Promise<Response[]> => responses(run, start, group, 10 ** decade, magnitude)
  // A function of no magnitude can only be seen to bend. A pure power bends at every length, and so says nothing.
  const tiniest = magnitude.includes(0) ? await respond(-DECADES) : []
  const isFelt = ({ changes, bends }: Response, k: number): boolean =>
    changes || (magnitude[k] === 0 && bends && !tiniest[k].bends)
  let [unfelt, felt] = [-Infinity, Infinity]
  let decade = Math.round(Math.log10(run.scales.scale[group[0]])) - 1
  let below: Response[] = []
  for (let stride = 1; felt - unfelt > 1; stride *= 2) {
    if (Math.abs(decade) > 2 * DECADES) return undefined
    const found = await respond(decade)
    if (found.some(isFelt)) felt = decade
    else [unfelt, below] = [decade, found]
    decade =
      felt === Infinity ? unfelt + stride : unfelt === -Infinity ? felt - stride : Math.floor((felt + unfelt) / 2)
  }
  // A change that comes from nowhere is round-off far away, or a kink, and no sign of a larger scale.
  if (10 ** felt > run.scales.scale[group[0]] && !below.some(({ bends, isStraight }) => bends || isStraight))
    return undefined
  // A large constant hides changes, but not the length at which a function stops being straight.
  let bent = below.flatMap(({ bends }, k) => (bends && magnitude[k] > 0 ? [k] : []))
  for (decade = unfelt - 1; bent.length > 0 && decade >= unfelt - MOST_HIDDEN_DECADES; decade--) {
    const found = await respond(decade)
    if (bent.some((k) => found[k].isStraight)) return decade + 1
    bent = bent.filter((k) => found[k].bends)
  }
  return felt
}

/** What a move does to a function. One that drowns in round-off neither bends nor is straight. */
interface Response {
  readonly changes: boolean
  readonly bends: boolean
  readonly isStraight: boolean
}

/** Moves the variables by `length` toward their farther bound, in two halves. */
async function responses(
  run: Run,
  start: Point,
  group: number[],
  length: number,
  magnitude: Float64Array,
): Promise<Response[]> {
  const { lower, upper } = run.definition
  const at = (share: number): Promise<Float64Array> => {
    const x = copyOf(start.x)
    for (const j of group) {
      const [above, below] = [upper[j] - x[j], x[j] - lower[j]]
      x[j] += share * (above >= below ? Math.min(length, above) : -Math.min(length, below))
    }
    return probe(run, x)
  }
  const [half, whole] = [await at(0.5), await at(1)]
  return Array.from(start.values, (value, k) => {
    const [first, second] = [half[k] - value, whole[k] - half[k]]
    const change = Math.abs(first) + Math.abs(second)
    const isClear = change > 1e3 * Number.EPSILON * magnitude[k]
    const isBent = Math.abs(second - first) > FELT * change
    const changes = !Number.isFinite(change) || (magnitude[k] > 0 && change > FELT * magnitude[k])
    return { changes, bends: isClear && isBent, isStraight: isClear && !isBent }
  })
}

/** The values at a point that the run looks at only for a measurement. If a function throws there, they are NaN. */
export async function probe(run: Run, x: Float64Array): Promise<Float64Array> {
  try {
    return (await run.evaluator.evaluate(clip(x, run.definition))).values
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error
    return zeros(run.definition.functions.length).fill(Number.NaN)
  }
}
