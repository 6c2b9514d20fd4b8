import { type Coefficients, forEachEntry, storedValues } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { type LocalModels, magnitudeOf } from '../models/local-models.js'
import { scaledSlope, tangent } from '../models/model.js'
import { type Box, freeVariables } from '../problem/box.js'
import type { Definition } from '../problem/definition.js'
import type { Influence } from './influence.js'
import type { Probe } from './probing.js'
import type { VariableScales } from './variable-scales.js'
import { isHomogeneous } from './weights.js'

export const PARAMETERS = {
  /** More variables than this are not probed one by one. */
  mostProbed: 100,
  /** Among those, a box this many times the start, or 1, is taken to stand for no bounds at all. */
  noBound: 1e6,
  /** A typical step of a variable should change some function by this share of its magnitude, and not all by more than that. */
  influence: { least: 1e-5, most: 100 },
  /** A scale below this share of a linear constraint's terms is their round-off. */
  roundOff: 1e-14,
  /** A scale is worth changing only by this factor or more. */
  leastChange: 20,
}

/**
 * Sets some variables' scales to the lengths at which the functions feel them, and says whether any was felt. A function
 * may be 0 at the start by chance, so its magnitude counts what the `trusted` variables can do to it.
 */
export async function measureAtStart(
  scales: VariableScales,
  probe: Probe,
  x: Float64Array,
  variables: readonly number[],
  trusted: (j: number) => boolean = () => false,
): Promise<boolean> {
  if (variables.length > PARAMETERS.mostProbed) {
    const unbounded = variables.filter((j) => scales.scale[j] > PARAMETERS.noBound * (Math.abs(x[j]) || 1))
    for (const j of unbounded) scales.set(j, Math.abs(x[j]) || 1)
    return unbounded.length > 0
  }
  if (variables.length === 0) return false
  const felt = new Set<number>()
  const measure = async (j: number, magnitudes: Float64Array): Promise<void> => {
    const length = await probe.length(j, scales.scale[j], magnitudes)
    if (length === undefined) return
    scales.set(j, Math.max(length, 1e-3 * Math.abs(x[j])))
    felt.add(j)
  }
  const own = await probe.magnitudes((j) => 1e-3 * x[j], 1e3)
  const moving = async (moves: (j: number) => boolean): Promise<Float64Array> =>
    (await probe.magnitudes((j) => (moves(j) ? scales.scale[j] : 0), 1)).map((magnitude, k) =>
      Math.max(magnitude, own[k]),
    )
  const first = await moving(trusted)
  for (const j of variables) await measure(j, first)
  if (felt.size === variables.length && !first.includes(0)) return true
  // Now that more can be moved, that shows the ones that were not felt, and those whose slope was mere round-off.
  const measured = new Set(variables)
  const second = await moving((j) => felt.has(j) || !measured.has(j))
  if (second.every((magnitude, k) => magnitude === first[k])) return felt.size > 0
  for (const j of variables)
    if (!felt.has(j) || !(await probe.isFelt(j, PARAMETERS.influence.most * scales.scale[j], second)))
      await measure(j, second)
  return felt.size > 0
}

/**
 * Measures variables again where a run has got to, against weighted functions, and moves their scales in one direction
 * only. Says whether it changed any.
 */
export async function measureAgain(
  scales: VariableScales,
  probe: Probe,
  x: Float64Array,
  variables: readonly number[],
  direction: 'up' | 'down',
  influence: Influence,
): Promise<boolean> {
  const { leastChange, mostProbed } = PARAMETERS
  const magnitudes = influence.weights.map((weight) => influence.magnitude / Math.abs(weight))
  let hasChanged = false
  for (const j of influence.magnitude > 0 ? variables : []) {
    const guess = Math.min(scales.scale[j], influence.length(j) || Infinity)
    const length = variables.length > mostProbed ? influence.length(j) : await probe.length(j, guess, magnitudes)
    const wanted = scales.limited(j, Math.max(Math.abs(x[j]), length ?? Number.NaN))
    const factor = direction === 'up' ? wanted / scales.scale[j] : scales.scale[j] / wanted
    if (!(factor > leastChange && factor < Infinity)) continue
    // A smaller scale holds only here, since the terms that speak for it may grow again.
    if (direction === 'up') scales.set(j, wanted)
    else scales.scale[j] = wanted
    scales.proven[j] = direction === 'up' ? wanted / leastChange : 0
    hasChanged = true
  }
  return hasChanged
}

/**
 * A start that is round-off for 0 gives a scale which the functions that are proportional to it cannot contradict. A linear
 * constraint with a constant can. This takes the scale from the nearest such one, and says whether it changed any.
 */
export function raiseRoundOff(scales: VariableScales, local: LocalModels, { functions }: Definition): boolean {
  if (!functions.some(({ isLinear }) => isLinear)) return false
  const rows = Array.from(local.models.keys()).filter((k) => functions[k].isLinear)
  const raised = pool.zeros(scales.scale.length)
  const raiseBy = (termsOf: (k: number) => number): boolean => {
    const lengths = pool.zeros(raised.length).fill(Infinity)
    for (const k of rows) {
      const terms = termsOf(k) || Infinity
      forEachEntry(local.models[k].gradient, (slope, j) => {
        lengths[j] = Math.min(lengths[j], terms / Math.abs(slope))
      })
    }
    const tiny = Array.from(lengths.keys()).filter(
      (j) => lengths[j] < Infinity && scales.scale[j] < PARAMETERS.roundOff * scales.limited(j, lengths[j]),
    )
    for (const j of tiny) scales.set(j, lengths[j])
    for (const j of tiny) raised[j] = scales.scale[j]
    return tiny.length > 0
  }
  if (!raiseBy((k) => (isHomogeneous(local, k, local.point.x) ? 0 : magnitudeOf(local, k)))) return false
  // A balance passes those scales on to its other variables.
  raiseBy((k) => scaledSlope(local.models[k].gradient, raised))
  return true
}

/** The variables of which a typical step changes no function enough or every function far too much, and those that it suits. */
export function judgeScales(
  scales: VariableScales,
  local: LocalModels,
  box: Box,
): { doubtful: number[]; suits: (j: number) => boolean } {
  const { scale } = scales
  const least = pool.zeros(scale.length).fill(Infinity)
  const most = pool.zeros(scale.length)
  for (let k = 0; k < local.models.length; k++)
    widenRange(least, most, tangent(local.models[k], scale).gradient, scale, magnitudeOf(local, k))
  const { influence } = PARAMETERS
  const isTooSmall = (j: number): boolean => most[j] < influence.least && scale[j] < scales.limited(j, Infinity)
  const isTooLarge = (j: number): boolean => most[j] > 0 && least[j] > influence.most
  return {
    doubtful: freeVariables(box).filter((j) => isTooSmall(j) || isTooLarge(j)),
    suits: (j) => most[j] >= influence.least && !isTooLarge(j),
  }
}

/** Takes in the share of its magnitude by which each variable's typical step changes one function. */
function widenRange(
  least: Float64Array,
  most: Float64Array,
  gradient: Coefficients,
  scale: Float64Array,
  magnitude: number,
): void {
  const values = storedValues(gradient)
  const indices = gradient instanceof Float64Array ? undefined : gradient.indices
  for (let k = 0, { length } = values; k < length; k++) {
    if (values[k] === 0) continue
    const j = indices ? indices[k] : k
    const influence = Math.abs(values[k] * scale[j]) / magnitude
    if (!(influence >= least[j])) least[j] = Math.min(least[j], influence)
    if (!(influence <= most[j])) most[j] = Math.max(most[j], influence)
  }
}
