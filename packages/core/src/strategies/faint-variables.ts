import type { Tools } from '../globalization/tools.js'
import { dot } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { type LocalModels, magnitudeOf, type Point } from '../models/local-models.js'
import type { Certificate } from '../optimality/certificate.js'
import { clip, freeVariables } from '../problem/box.js'

const PARAMETERS = {
  /** By the models, a faint variable's typical step changes no function by more than this share. */
  faint: 1e-3,
  /** It may have no effect at all below this share, over the number of variables. */
  suspect: 1e-4,
  /** It has none if such a share of that step, to one side, changes no true function by more than such a share. */
  wide: { move: 0.1, change: 1e-8 },
  narrow: { move: 1e-3, change: 1e-14 },
  /** The most variables to test, and so to search along one by one. */
  mostVariables: 20,
}

/** Of the variables that the models hardly feel: those with no effect, and those along which the Lagrangian still falls. */
export async function faintVariables(
  { definition, evaluator, scaling }: Tools,
  local: LocalModels,
  { multipliers, residuals }: Certificate,
): Promise<{ idle: number[]; onTail: number[] }> {
  const { point, scale } = local
  const magnitudes = point.values.map((_, k) => magnitudeOf(local, k))
  const influence = scaling.influence(
    local,
    magnitudes.map((magnitude, k) => 1 / (magnitude || local.sizes[k])),
  )
  // An estimate of curvature may be left from the way here.
  const isEstimated = evaluator.estimatesCurvature
  const effect = (j: number): number => (isEstimated ? influence.slope[j] * scale[j] : influence.over(j, scale[j]))
  const faint = freeVariables(definition).filter((j) => effect(j) < PARAMETERS.faint)
  faint.sort((a, b) => influence.over(a, scale[a]) - influence.over(b, scale[b]))

  const moved = (j: number, share: number): Float64Array =>
    clip(point.x.with(j, point.x[j] + share * scale[j]), definition)
  const isFlat = async (j: number, { move, change }: { move: number; change: number }): Promise<boolean> => {
    const sides = [moved(j, move), moved(j, -move)]
    const near = await evaluator.probe(sides.filter((x) => Math.abs(x[j] - point.x[j]) > 0.1 * move * scale[j]))
    return near.some(({ values }) =>
      values.every((value, k) => Math.abs(value - point.values[k]) <= change * magnitudes[k]),
    )
  }
  const { wide, narrow, suspect, mostVariables } = PARAMETERS
  const idle: number[] = []
  for (const j of faint.filter((j) => effect(j) < suspect / scale.length).slice(0, mostVariables))
    if ((await isFlat(j, wide)) || (effect(j) <= narrow.change && (await isFlat(j, narrow)))) idle.push(j)

  // At a minimum, a move downhill that is so much longer than the tolerance has overshot.
  const sloping = definition.isConvex ? [] : faint.filter((j) => residuals[j] !== 0 && !idle.includes(j))
  const tested = sloping.slice(0, mostVariables)
  const downhill = await evaluator.probe(tested.map((j) => moved(j, -Math.sign(residuals[j]) * narrow.move)))
  const onTail = tested.filter((_, k) => changeOfLagrangian(multipliers, point, downhill[k]) < 0)
  return { idle: idle.sort((a, b) => a - b), onTail }
}

export function changeOfLagrangian(multipliers: Float64Array, from: Point, to: Point): number {
  return dot(multipliers, pool.difference(to.values, from.values))
}
