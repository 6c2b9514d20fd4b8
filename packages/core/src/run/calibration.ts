import { forEachEntry } from '../algebra/coefficients.js'
import { roundOff, tangent } from '../algebra/model.js'
import { copyOf, zeros } from '../algebra/zeros.js'
import { EvaluationError } from '../errors.js'
import { Evaluator, type Point } from './evaluator.js'
import { expand } from './expansion.js'
import { clip, type Run } from './run.js'

/** A change is felt from about a hundredth on. It is no round figure, so that round data does not sit on the edge. */
const FELT = 0.0137
/** Lengths from 10^−DECADES to 10^DECADES are tried. */
const DECADES = 30
/** Beyond this many variables, one measurement serves for all. */
const MOST_MEASURED_SINGLY = 100
const MOST_ROUNDS = 4
/** A function that bends by more than this many times its own size over a typical step shows that step to be too long. */
const MOST_BEND = 1e4
const MOST_HIDDEN_DECADES = 6

/**
 * Finds the scale of each variable whose bounds and start give none, or give one that the slopes contradict.
 * This is what makes the variables' units not matter.
 */
export async function calibrate(run: Run, start: Point): Promise<void> {
  const { scales } = run
  if (scales.unknown.length > 0) {
    const unfelt = await measure(
      run,
      start,
      scales.unknown,
      await magnitudes(run, start, (j) => 1e-3 * start.x[j], 1e3),
    )
    // Functions that are 0 at the start have a magnitude once the other variables can be moved.
    const isUnfelt = new Set(unfelt)
    const move = (j: number): number => (isUnfelt.has(j) ? 0 : scales.scale[j])
    if (unfelt.length > 0 && unfelt.length < start.x.length)
      await measure(run, start, unfelt, await magnitudes(run, start, move, 1))
  }
  // One badly scaled variable can hide another, so look again after each correction.
  const measured = new Set(scales.unknown)
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const doubtful = (await doubtfulVariables(run, start)).filter((j) => !measured.has(j))
    if (doubtful.length === 0 || doubtful.length > MOST_MEASURED_SINGLY) return
    for (const j of doubtful) measured.add(j)
    const unfelt = await measure(run, start, doubtful, await ownMagnitudes(run, start))
    if (unfelt.length === doubtful.length) return
    restartSurrogates(run)
    run.sizes.first.fill(0)
  }
}

/**
 * A scale that was right at the start may be far too large at the end, and would hide the other variables' residuals.
 * Shrinks any such scale, and says whether there was one.
 */
export async function recalibrate(run: Run, point: Point): Promise<boolean> {
  const { scales, sizes, definition } = run
  const { bend, first } = sizes

  const isSuspect = (magnitude: number, k: number): boolean =>
    k < definition.objectiveCount && (bend?.values[k] ?? 0) > MOST_BEND * magnitude
  if (!point.values.some((value, k) => isSuspect(Math.abs(value), k))) return false
  const loose = Array.from(point.x.keys()).filter((j) => scales.scale[j] > 100 * Math.abs(point.x[j]))
  if (loose.length === 0 || loose.length > MOST_MEASURED_SINGLY) return false
  // When x and the values all tend to 0, there is no size to be found.
  const hasVanished =
    loose.length === point.x.length &&
    point.values.every((value, k) => k >= definition.objectiveCount || Math.abs(value) < 1e-9 * first[k])
  const magnitude = await ownMagnitudes(run, point)
  if (hasVanished || !magnitude.some(isSuspect)) return false
  let hasShrunk = false
  for (const j of loose) {
    const size = await naturalSize(run, point, [j], magnitude)
    if (size === undefined || size > scales.scale[j] / 100) continue
    scales.set(j, size)
    hasShrunk = true
  }
  if (hasShrunk) restartSurrogates(run)
  return hasShrunk
}

/** What the surrogates have learnt so far is in the old scales. */
function restartSurrogates(run: Run): void {
  run.evaluator = Evaluator.start(run.definition, run.scales.scale, run.ledger)
  run.sizes.forget()
}

/** The variables of which a typical step changes every function far too much, or none enough. */
async function doubtfulVariables(run: Run, start: Point): Promise<number[]> {
  const { scale } = run.scales
  const { lower, upper } = run.definition
  const least = zeros(scale.length).fill(Infinity)
  const most = zeros(scale.length)
  for (const [k, model] of ((await expand(run, start))?.models ?? []).entries()) {
    const { gradient } = tangent(model, scale)
    const magnitude = roundOff(start.values[k], gradient, start.x) / Number.EPSILON
    forEachEntry(gradient, (slope, j) => {
      if (slope === 0) return
      const influence = Math.abs(slope * scale[j]) / magnitude
      least[j] = Math.min(least[j], influence)
      most[j] = Math.max(most[j], influence)
    })
  }

  const isDoubtful = (j: number): boolean =>
    (most[j] > 0 && least[j] > 100) || (most[j] < 1e-5 && scale[j] < upper[j] - lower[j])
  return Array.from(scale.keys()).filter((j) => lower[j] < upper[j] && isDoubtful(j))
}

/** Each function's size: its value, or `factor` times its change under a move if that is more. */
async function magnitudes(run: Run, start: Point, move: (j: number) => number, factor: number): Promise<Float64Array> {
  const moved = await probe(
    run,
    start.x.map((entry, j) => entry + move(j)),
  )
  return start.values.map((value, k) =>
    Math.max(Math.abs(value), Number.isFinite(moved[k]) ? factor * Math.abs(moved[k] - value) : 0),
  )
}

function ownMagnitudes(run: Run, point: Point): Promise<Float64Array> {
  return magnitudes(run, point, (j) => 1e-3 * point.x[j], 1e3)
}

/** Sets the variables' scales, and returns those that no function feels. */
async function measure(run: Run, start: Point, variables: number[], magnitude: Float64Array): Promise<number[]> {
  const groups = variables.length > MOST_MEASURED_SINGLY ? [variables] : variables.map((j) => [j])
  let unfelt: number[] = []
  for (const group of groups) {
    const size = await naturalSize(run, start, group, magnitude)
    if (size === undefined) unfelt = unfelt.concat(group)
    else for (const j of group) run.scales.set(j, size)
  }
  return unfelt
}

async function naturalSize(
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
