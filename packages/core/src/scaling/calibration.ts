import { forEachEntry } from '../linalg/coefficients.js'
import { type LocalModels, magnitudeOf } from '../models/local-models.js'
import { tangent } from '../models/model.js'
import { freeVariables } from '../problem/box.js'
import type { Definition } from '../problem/definition.js'
import type { Influence } from './influence.js'
import type { Probe } from './probing.js'
import type { VariableScales } from './variable-scales.js'

export const PARAMETERS = {
  /** More variables than this are not probed one by one. */
  mostProbed: 100,
  /** A typical step of a variable should change some function by this share of its magnitude, and not all by more than that. */
  influence: { least: 1e-5, most: 100 },
  /** A scale is worth changing only by this factor or more. */
  leastChange: 20,
}

/** Sets the scales of variables of which the bounds and the start say nothing. */
export async function measureUnknown(scales: VariableScales, probe: Probe, x: Float64Array): Promise<void> {
  if (scales.unknown.length === 0 || scales.unknown.length > PARAMETERS.mostProbed) return
  const magnitudes = await ownMagnitudes(probe, x)
  const unfelt = new Set(await measureEach(scales, probe, x, scales.unknown, magnitudes))
  if (unfelt.size === x.length || (unfelt.size === 0 && !magnitudes.includes(0))) return
  // Functions that are 0 at the start have a magnitude once the variables can be moved. That shows the ones that were
  // not felt, and those whose slope was mere round-off.
  const moved = await probe.magnitudes((j) => (unfelt.has(j) ? 0 : scales.scale[j]), 1)
  for (const j of scales.unknown) {
    if (!unfelt.has(j) && (await probe.isFelt(j, scales.scale[j] * PARAMETERS.influence.most, moved))) continue
    await measureEach(scales, probe, x, [j], moved)
  }
}

/** Corrects the scales that the slopes at the start contradict, each only once. Says whether it changed any. */
export async function measureDoubtful(
  scales: VariableScales,
  probe: Probe,
  local: LocalModels,
  definition: Definition,
  measured: Set<number>,
): Promise<boolean> {
  const { x } = local.point
  const doubtful = doubtfulVariables(scales, local, definition).filter((j) => !measured.has(j))
  for (const j of doubtful) measured.add(j)
  if (doubtful.length === 0 || doubtful.length > PARAMETERS.mostProbed) return false
  const unfelt = await measureEach(scales, probe, x, doubtful, await ownMagnitudes(probe, x))
  return unfelt.length < doubtful.length
}

/**
 * Measures variables again where a run has got to, against the Lagrangian's magnitude. Those in `mayGrow` may get a
 * larger scale, and the others only a smaller one. Says whether it changed any.
 */
export async function measureAgain(
  scales: VariableScales,
  probe: Probe,
  x: Float64Array,
  { influence, weights }: { influence: Influence; weights: Float64Array },
  mayGrow: readonly number[],
  mayShrink: readonly number[],
): Promise<boolean> {
  const { leastChange, mostProbed } = PARAMETERS
  const [growing, variables] = [new Set(mayGrow), new Set(mayGrow.concat(mayShrink))]
  const magnitudes = weights.map((weight) => (weight === 0 ? Infinity : influence.magnitude / Math.abs(weight)))
  let hasChanged = false
  for (const j of influence.magnitude > 0 ? variables : []) {
    const probed =
      variables.size > mostProbed
        ? undefined
        : await probe.length(j, Math.min(scales.scale[j], influence.length(j) || Infinity), magnitudes)
    const wanted = scales.limited(
      j,
      Math.max(Math.abs(x[j]), variables.size > mostProbed ? influence.length(j) : (probed ?? Number.NaN)),
    )
    const factor = wanted / scales.scale[j]
    if (!(factor < 1 / leastChange || (growing.has(j) && factor > leastChange && factor < Infinity))) continue
    scales.set(j, wanted)
    hasChanged = true
  }
  return hasChanged
}

/** The variables of which a typical step changes no function enough, or every function far too much. */
function doubtfulVariables(scales: VariableScales, local: LocalModels, definition: Definition): number[] {
  const { scale } = scales
  const least = new Float64Array(scale.length).fill(Infinity)
  const most = new Float64Array(scale.length)
  for (const [k, model] of local.models.entries()) {
    const magnitude = magnitudeOf(local, k)
    forEachEntry(tangent(model, scale).gradient, (slope, j) => {
      if (slope === 0) return
      const influence = Math.abs(slope * scale[j]) / magnitude
      least[j] = Math.min(least[j], influence)
      most[j] = Math.max(most[j], influence)
    })
  }
  const { influence } = PARAMETERS
  return freeVariables(definition).filter(
    (j) =>
      (most[j] < influence.least && scale[j] < scales.limited(j, Infinity)) ||
      (most[j] > 0 && least[j] > influence.most),
  )
}

function ownMagnitudes(probe: Probe, x: Float64Array): Promise<Float64Array> {
  return probe.magnitudes((j) => 1e-3 * x[j], 1e3)
}

/** Sets the variables' scales, and returns those that no function feels. */
async function measureEach(
  scales: VariableScales,
  probe: Probe,
  x: Float64Array,
  variables: readonly number[],
  magnitudes: Float64Array,
): Promise<number[]> {
  const unfelt: number[] = []
  for (const j of variables) {
    const length = await probe.length(j, scales.scale[j], magnitudes)
    if (length === undefined) unfelt.push(j)
    else scales.set(j, Math.max(length, 1e-3 * Math.abs(x[j])))
  }
  return unfelt
}
