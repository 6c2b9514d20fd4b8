import { stepFromAnchor } from '../globalization/anchored-step.js'
import { restore } from '../globalization/restoration.js'
import type { Tools } from '../globalization/tools.js'
import type { Strategy } from '../loop/method.js'
import { isFinitePoint, type Point } from '../models/local-models.js'
import { clip } from '../problem/box.js'
import { changeOfTerms, weighTerms } from '../subproblem/trial-step.js'
import { listNames } from '../suggest.js'
import { changeOfLagrangian, faintVariables } from './faint-variables.js'

const PARAMETERS = {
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

/**
 * On a plateau every point is stationary, and far out on a tail, as of exp x, it all but is. This searches along the
 * variables that have no effect or are on a tail, and names the former if they stay.
 */
export const plateauSearch: Strategy = ({ region, lookAround }) => {
  if (!lookAround) return {}
  const { tools, scalarization } = region
  const { definition, evaluator, scaling } = tools
  let remeasurings = 0
  return {
    beforeStep: () => void evaluator.warnings.delete(WARNING),
    async beforeStopping({ point, start }, trial, { negligible, certificate }) {
      const { multipliers } = certificate
      const { idle, onTail } = await faintVariables(tools, trial.local, certificate)
      if (idle.length + onTail.length === 0) return undefined
      // A scale that is far too small looks like a plateau, and finite differences in it find no slope.
      if (
        idle.length > 0 &&
        remeasurings++ < PARAMETERS.mostRemeasurings &&
        (await scaling.measure(trial.local, multipliers, idle))
      )
        return 'rescaled'
      const leastGain = (index: number): number => 100 * negligible(index)
      const least = weighTerms(trial, leastGain)
      const points = definition.isConvex ? [] : candidates(tools, [...idle, ...onTail], point, start)
      const found = (await evaluator.probe(points)).filter(isFinitePoint)
      const better = below(-least, found, (other) => changeOfTerms(trial, other))
      // The best may be so only by breaking constraints. The Lagrangian tells what is left once they hold again.
      const leastFall = trial.terms.reduce((sum, { index }) => sum + multipliers[index] * leastGain(index), 0)
      const promising = below(-leastFall, found, (other) => changeOfLagrangian(multipliers, point, other))
      const toRestore = new Set([better, promising].flatMap((list) => list.slice(0, PARAMETERS.mostRestored)))
      for (const other of new Set([...toRestore, ...better])) {
        const feasible = toRestore.has(other) ? await restore(tools, scalarization, other, trial.local) : other
        const step = feasible && region.stepTo(feasible, trial, least)
        if (step) return step
      }
      if (idle.length === 0) return undefined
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

/** The points whose change is below a level, from the lowest up. */
function below(level: number, points: readonly Point[], change: (point: Point) => number): Point[] {
  return points.filter((point) => change(point) < level).sort((a, b) => change(a) - change(b))
}

function candidates(
  { definition, scaling }: Tools,
  variables: readonly number[],
  { x }: Point,
  start: Point,
): Float64Array[] {
  const { moves, shares, randomPoints, randomMoves } = PARAMETERS
  const along = variables.flatMap((j) =>
    [
      ...moves.flatMap((move) => [x[j] + move * scaling.scale[j], x[j] - move * scaling.scale[j]]),
      ...shares.map((share) => share * x[j]),
      start.x[j],
    ].map((value) => x.with(j, value)),
  )
  const together = Array.from({ length: variables.length > 1 ? randomPoints : 0 }, (_, k) => {
    const moved = scaling.nearby(k % 2 === 0 ? x : start.x, randomMoves[(k >> 1) % randomMoves.length])
    return x.map((entry, j) => (variables.includes(j) ? moved[j] : entry))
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
