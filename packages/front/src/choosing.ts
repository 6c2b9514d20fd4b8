import { InputError, type ObjectiveValues, type PerObjective } from '@majorant/core'
import { didYouMean } from '@majorant/core/internal'
import { requireKnownKeys } from '@majorant/core/plugin'
import { endIndices, indexOfLeast, normalised, total } from './indicators/vectors.js'
import type { ObjectiveDescription } from './types.js'

/** A front, or any list of points with its objectives described. */
export interface Choices<P extends { readonly objectives: ObjectiveValues }> {
  readonly objectives: readonly ObjectiveDescription[]
  readonly points: readonly P[]
}

export interface Preferences {
  /** How much each objective matters, across its range on the front. Equal by default; a name left out counts 0. */
  readonly priorities?: PerObjective
  /** Another name for `priorities`. */
  readonly weights?: PerObjective
  /** The worst value allowed for an objective, in the user's sign: at most this, or at least this when maximised. */
  readonly limits?: PerObjective
}

type Choice = { readonly objectives: ObjectiveValues }

/** Each point's objectives as a list to be minimised, which is the form that the indicators take. */
export function objectiveVectors({ objectives, points }: Choices<Choice>): number[][] {
  return points.map(({ objectives: values }) =>
    objectives.map(({ name, maximized }, i) => {
      const value = Array.isArray(values) ? values[i] : values[name]
      return maximized ? -value : value
    }),
  )
}

/**
 * The point where the front bulges most toward the ideal: the least sum of objectives, each scaled to run from 0 to 1.
 * A front with no bulge has no true knee, and gives its most even compromise.
 */
export function kneePoint<P extends Choice>(front: Choices<P>): P | undefined {
  if (front.points.length === 0) return undefined
  const scaled = normalised(objectiveVectors(front))
  const sums = scaled.map(total)
  const bulge = indexOfLeast(sums, (sum) => sum)
  const endSums = endIndices(scaled).map((end) => sums[end])
  const bulges = sums[bulge] < Math.min(...endSums) - 1e-3
  return front.points[bulges ? bulge : indexOfLeast(scaled, (vector) => Math.max(...vector))]
}

/**
 * Of the points within the limits, the one whose largest weighted shortfall from the ideal is least. Unlike a weighted
 * sum, this can choose from nonconvex stretches. Undefined when no point meets the limits.
 */
export function bestPoint<P extends Choice>(front: Choices<P>, preferences: Preferences = {}): P | undefined {
  const { weights, limits } = readPreferences(preferences, front.objectives)
  if (front.points.length === 0) return undefined
  const vectors = objectiveVectors(front)
  const best = indexOfLeast(normalised(vectors), (scaled, index) => {
    if (vectors[index].some((value, i) => value > limits[i])) return Infinity
    const tieBreak = 1e-9 * total(scaled)
    return Math.max(...scaled.map((value, i) => weights[i] * value)) + tieBreak
  })
  return front.points[best]
}

/** Weights with a largest entry of 1, and limits as minimised. */
function readPreferences(preferences: Preferences, objectives: readonly ObjectiveDescription[]) {
  requireKnownKeys(preferences, ['priorities', 'weights', 'limits'], 'preference')
  if (preferences.priorities && preferences.weights)
    throw new InputError('weights is another name for priorities. Give only one of them.')
  const option = preferences.weights ? 'weights' : 'priorities'
  const weights = inOrder(option, preferences[option] ?? objectives.map(() => 1), objectives).map((w) => w ?? 0)
  const largest = Math.max(...weights)
  if (weights.some((weight) => weight < 0) || largest === 0 || largest === Infinity) {
    throw new InputError(`${option} must be finite and at least 0, and one must be above 0.`)
  }
  const limits = inOrder('limits', preferences.limits ?? {}, objectives)
  return {
    weights: weights.map((weight) => weight / largest),
    limits: limits.map((limit, i) => (limit === undefined ? Infinity : objectives[i].maximized ? -limit : limit)),
  }
}

function inOrder(option: string, given: PerObjective, objectives: readonly ObjectiveDescription[]) {
  const names = objectives.map(({ name }) => name)
  const isList = Array.isArray(given) || ArrayBuffer.isView(given)
  if (isList && given.length !== names.length) {
    throw new InputError(`${option} has ${given.length} values, but there are ${names.length} objectives.`)
  }
  const values = new Map(Object.entries(given).map(([key, value], i) => [isList ? names[i] : key, value as number]))
  for (const [name, value] of values) {
    if (!names.includes(name)) throw new InputError(`${option}: no objective is '${name}'.${didYouMean(name, names)}`)
    if (typeof value !== 'number' || Number.isNaN(value)) throw new InputError(`${option}: '${name}' must be a number.`)
  }
  return names.map((name) => values.get(name))
}
