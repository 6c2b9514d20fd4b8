import { stepFromAnchor } from '../globalization/anchored-step.js'
import { restore } from '../globalization/restoration.js'
import type { Tools } from '../globalization/tools.js'
import type { Strategy } from '../loop/method.js'
import { isFinitePoint, type LocalModels, magnitudeOf, type Point } from '../models/local-models.js'
import { clip, freeVariables } from '../problem/box.js'
import { changeOfTerms, weighTerms } from '../subproblem/trial-step.js'
import { listNames } from '../suggest.js'

const PARAMETERS = {
  /** By the models, a suspect variable's typical step changes no function by more than this share, over the number of variables. */
  suspect: 1e-4,
  /** It has no effect if such a share of that step, to one side, changes no true function by more than such a share. */
  wide: { move: 0.1, change: 1e-8 },
  narrow: { move: 1e-3, change: 1e-14 },
  /** The most variables to test, and to search along one by one. */
  mostVariables: 20,
  /** Moves to try, in typical sizes and to both sides; and shares of the variable's own value. */
  moves: [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100],
  shares: [0.5, 0.1, 1e-2, 1e-3, 1e-5],
  /** Points at which all such variables move together, and how far. */
  randomPoints: 24,
  randomMoves: [0.1, 0.3, 1, 3],
  /** How many of the best points may be brought back to the constraints. */
  mostRestored: 3,
  /** From elsewhere on the plateau other variables may lead down, so models are built this far off, in typical sizes. */
  anchorDistances: [0.003, 0.01, 0.03, 0.1, 0.3, 1],
  retries: 4,
  mostRemeasurings: 2,
}

const WARNING = 'plateau'

/** On a plateau every point is stationary. This searches along the variables that have no effect, and names those that stay. */
export const plateauSearch: Strategy = ({ region, lookAround }) => {
  if (!lookAround) return {}
  const { tools, scalarization } = region
  const { definition, evaluator, scaling } = tools
  let remeasurings = 0
  return {
    beforeStep: () => void evaluator.warnings.delete(WARNING),
    async beforeStopping({ point, start }, trial, { negligible, certificate }) {
      const idle = await idleVariables(tools, trial.local)
      if (idle.length === 0) return undefined
      // A scale that is far too small looks like a plateau, and finite differences in it find no slope.
      if (
        remeasurings++ < PARAMETERS.mostRemeasurings &&
        (await scaling.measure(trial.local, certificate.multipliers, idle))
      )
        return 'rescaled'
      const leastGain = (index: number): number => 100 * negligible(index)
      const least = weighTerms(trial, leastGain)
      const found = definition.isConvex ? [] : await evaluator.probe(candidates(tools, idle, point, start))
      const better = found.filter((other) => isFinitePoint(other) && changeOfTerms(trial, other) < -least)
      better.sort((a, b) => changeOfTerms(trial, a) - changeOfTerms(trial, b))
      for (const [rank, other] of better.entries()) {
        const feasible =
          rank < PARAMETERS.mostRestored ? await restore(tools, scalarization, other, trial.local) : other
        const step = feasible && region.stepTo(feasible, trial, least)
        if (step) return step
      }
      for (const anchor of definition.isConvex ? [] : anchors(tools, idle, point)) {
        const step = await stepFromAnchor(region, anchor, point, {
          leastGain,
          retries: PARAMETERS.retries,
        })
        if (step) return step
      }
      const names = definition.layout.names()
      evaluator.warnings.set(WARNING, describe(idle.map((j) => names[j])))
      return undefined
    },
  }
}

async function idleVariables({ definition, evaluator, scaling }: Tools, local: LocalModels): Promise<number[]> {
  const { point, scale } = local
  const magnitudes = point.values.map((_, k) => magnitudeOf(local, k))
  const influence = scaling.influence(
    local,
    magnitudes.map((magnitude, k) => 1 / (magnitude || local.sizes[k])),
  )
  // An estimate of curvature may be left from the way here.
  const isEstimated = evaluator.estimatesCurvature
  const effect = (j: number): number => (isEstimated ? influence.slope[j] * scale[j] : influence.over(j, scale[j]))
  const suspects = freeVariables(definition).filter((j) => effect(j) < PARAMETERS.suspect / scale.length)
  suspects.sort((a, b) => influence.over(a, scale[a]) - influence.over(b, scale[b]))
  const isFlat = async (j: number, { move, change }: { move: number; change: number }): Promise<boolean> => {
    const sides = [move, -move].map((share) => clip(point.x.with(j, point.x[j] + share * scale[j]), definition))
    const near = await evaluator.probe(sides.filter((x) => Math.abs(x[j] - point.x[j]) > 0.1 * move * scale[j]))
    return near.some(({ values }) =>
      values.every((value, k) => Math.abs(value - point.values[k]) <= change * magnitudes[k]),
    )
  }
  const { wide, narrow } = PARAMETERS
  const idle: number[] = []
  for (const j of suspects.slice(0, PARAMETERS.mostVariables))
    if ((await isFlat(j, wide)) || (effect(j) <= narrow.change && (await isFlat(j, narrow)))) idle.push(j)
  return idle.sort((a, b) => a - b)
}

function candidates(
  { definition, scaling }: Tools,
  idle: readonly number[],
  { x }: Point,
  start: Point,
): Float64Array[] {
  const { moves, shares, randomPoints, randomMoves } = PARAMETERS
  const along = idle.flatMap((j) =>
    [
      ...moves.flatMap((move) => [x[j] + move * scaling.scale[j], x[j] - move * scaling.scale[j]]),
      ...shares.map((share) => share * x[j]),
      start.x[j],
    ].map((value) => x.with(j, value)),
  )
  const together = Array.from({ length: idle.length > 1 ? randomPoints : 0 }, (_, k) => {
    const moved = scaling.nearby(k % 2 === 0 ? x : start.x, randomMoves[(k >> 1) % randomMoves.length])
    return x.map((entry, j) => (idle.includes(j) ? moved[j] : entry))
  })
  return along.concat(together).map((candidate) => clip(candidate, definition))
}

function anchors({ scaling }: Tools, idle: readonly number[], { x }: Point): Float64Array[] {
  return PARAMETERS.anchorDistances.map((distance) =>
    scaling.nearby(x, distance).map((entry, j) => (idle.includes(j) ? entry : x[j])),
  )
}

function describe(names: readonly string[]): string {
  const [verb, object] = names.length > 1 ? ['have', 'them'] : ['has', 'it']
  return `${listNames(names)} ${verb} no effect on any function at this point, so the result does not determine ${object}. If that is not intended, the run has ended on a plateau: try another start.`
}
