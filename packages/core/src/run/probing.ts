import { EvaluationError } from '../api/errors.js'
import type { Point } from './evaluator.js'
import { clip, type Run } from './run.js'

/** A change is felt from about a hundredth on. It is no round figure, so that round data does not sit on the edge. */
const FELT = 0.0137
/** Lengths from 10^−DECADES to 10^DECADES are tried. */
const DECADES = 30
/** A variable's size, in units of the length at which it is first felt. */
const FELT_PER_SIZE = 30
const MOST_HIDDEN_DECADES = 6

/** Variables are probed one at a time, or all together if there are more than `most`. */
export function probingGroups(variables: number[], most: number): number[][] {
  return variables.length > most ? [variables] : variables.map((j) => [j])
}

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
  start: Point,
  group: number[],
  magnitude: Float64Array,
): Promise<number | undefined> {
  if (await run.clock.interruption()) return undefined
  const respond = (decade: number): Promise<Response[]> => responses(run, start, group, 10 ** decade, magnitude)
  // A function of no magnitude can only be seen to bend. A power or x log x does at every length, and so says nothing.
  const tiniest = magnitude.includes(0) ? await respond(-DECADES) : []
  const isFelt = ({ effect, bends }: Response, k: number): boolean =>
    effect > 1 || (magnitude[k] === 0 && bends && !tiniest[k].curves)
  let [unfelt, felt] = [-Infinity, Infinity]
  let decade = Math.round(Math.log10(run.scales.scale[group[0]])) - 1
  let below: Response[] = []
  let above: Response[] = []
  for (let stride = 1; felt - unfelt > 1; stride *= 2) {
    if (Math.abs(decade) > 2 * DECADES) return undefined
    const found = await respond(decade)
    if (found.some(isFelt)) [felt, above] = [decade, found]
    else [unfelt, below] = [decade, found]
    decade =
      felt === Infinity ? unfelt + stride : unfelt === -Infinity ? felt - stride : Math.floor((felt + unfelt) / 2)
  }
  // A change that comes from nowhere is round-off far away, or a kink, and no sign of a larger scale.
  if (10 ** felt > run.scales.scale[group[0]] && !below.some(({ bends, isStraight }) => bends || isStraight))
    return undefined
  // Between the two decades, the effect is taken to grow as a power of the length.
  const [less, more] = [below, above].map((found) =>
    Math.log(found.reduce((most, { effect }) => Math.max(most, effect), 0)),
  )
  const share = more > 0 && more < Infinity && less > -Infinity ? less / (less - more) : 0.5
  return FELT_PER_SIZE * 10 ** (unfelt + share)
}

/** A large constant hides changes, but not the length at which a function stops being straight. It is at most `size`. */
export async function straightSize(
  run: Run,
  start: Point,
  group: number[],
  magnitude: Float64Array,
  size: number,
): Promise<number> {
  let bent = Array.from(magnitude.keys()).filter((k) => magnitude[k] > 0)
  for (let decades = 0; bent.length > 0 && decades <= MOST_HIDDEN_DECADES; decades++) {
    const length = size / 10 ** decades
    const found = await responses(run, start, group, length / 100, magnitude)
    if (decades > 0 && bent.some((k) => found[k].isStraight)) return length
    bent = bent.filter((k) => found[k].bends)
  }
  return size
}

/** What a move does to a function. One that drowns in round-off neither bends nor is straight. */
interface Response {
  /** The change, in multiples of the least that is felt. */
  readonly effect: number
  readonly bends: boolean
  /** It bends at least a little. */
  readonly curves: boolean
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
    const x = start.x.slice()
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
    const effect = !Number.isFinite(change) ? Infinity : magnitude[k] > 0 ? change / (FELT * magnitude[k]) : 0
    return {
      effect,
      bends: isClear && isBent,
      curves: isClear && Math.abs(second - first) > 0.1 * FELT * change,
      isStraight: isClear && !isBent,
    }
  })
}

/** The values at a point that the run looks at only for a measurement. If a function throws there, they are NaN. */
export async function probe(run: Run, x: Float64Array): Promise<Float64Array> {
  try {
    return (await run.evaluator.evaluate(clip(x, run.definition))).values
  } catch (error) {
    if (!(error instanceof EvaluationError)) throw error
    return new Float64Array(run.definition.functions.length).fill(Number.NaN)
  }
}
