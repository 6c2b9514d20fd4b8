import { forEachEntry, median } from '../linalg/coefficients.js'
import { roundOff, tangent } from '../models/model.js'
import { Evaluator, type Point } from './evaluator.js'
import { type Expansion, expand } from './expansion.js'
import { magnitudes, naturalSize, ownMagnitudes, probingGroups, straightSize } from './probing.js'
import type { Run } from './run.js'

/** Beyond this many variables, one measurement serves for all. */
export const MOST_MEASURED_SINGLY = 100
const MOST_ROUNDS = 4
/** Variables are hidden if the functions bend over lengths this many times shorter than those at which they are felt. */
const HIDDEN = 300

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
    const expansion = await expand(run, start)
    if (!expansion) return
    const doubtful = doubtfulVariables(run, expansion).filter((j) => !measured.has(j))
    if (doubtful.length === 0) run.spareExpansion = expansion
    if (doubtful.length === 0 || doubtful.length > MOST_MEASURED_SINGLY) return
    for (const j of doubtful) measured.add(j)
    const unfelt = await measure(run, start, doubtful, await ownMagnitudes(run, start))
    if (unfelt.length === doubtful.length) return
    restartSurrogates(run)
    run.sizes.first.fill(0)
  }
}

/** What the surrogates have learnt so far is in the old scales. */
export function restartSurrogates(run: Run): void {
  run.evaluator = Evaluator.start(run.definition, run.scales.scale, run.ledger)
  run.sizes.forget()
}

/** The variables of which a typical step changes every function far too much, or none enough. */
function doubtfulVariables(run: Run, { point: start, models }: Expansion): number[] {
  const { scale } = run.scales
  const { lower, upper } = run.definition
  const least = new Float64Array(scale.length).fill(Infinity)
  const most = new Float64Array(scale.length)
  for (const [k, model] of models.entries()) {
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

/** Sets the variables' scales, and returns those that no function feels. */
async function measure(run: Run, start: Point, variables: number[], magnitude: Float64Array): Promise<number[]> {
  const felt: { group: number[]; size: number; straight: number }[] = []
  let unfelt: number[] = []
  for (const group of probingGroups(variables, MOST_MEASURED_SINGLY)) {
    const size = await naturalSize(run, start, group, magnitude)
    if (size === undefined) unfelt = unfelt.concat(group)
    else felt.push({ group, size, straight: await straightSize(run, start, group, magnitude, size) })
  }
  // A large constant hides every variable alike. A few that bend early only happen to have a small slope here.
  const isHidden = median(felt.map(({ size, straight }) => size / straight)) > HIDDEN
  for (const { group, size, straight } of felt) {
    for (const j of group) run.scales.set(j, Math.max(isHidden ? straight : size, 1e-3 * Math.abs(start.x[j])))
  }
  return unfelt
}
