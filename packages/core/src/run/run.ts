import type { Curvature } from '../linalg/quadratic.js'
import { seededRandom } from '../linalg/random.js'
import type { Definition } from '../problem/definition.js'
import type { Settings } from '../problem/settings.js'
import { Clock } from './clock.js'
import { Evaluator } from './evaluator.js'
import type { Expansion } from './expansion.js'
import { FunctionSizes } from './function-sizes.js'
import { Ledger } from './ledger.js'
import { SubproblemSolver } from './subproblem-solver.js'
import { VariableScales } from './variable-scales.js'
import { Walls } from './walls.js'

/** Everything that one call of `solve` learns and counts. */
export interface Run {
  readonly definition: Definition
  readonly settings: Settings
  readonly clock: Clock
  readonly scales: VariableScales
  readonly sizes: FunctionSizes
  readonly walls: Walls
  readonly solver: SubproblemSolver
  readonly ledger: Ledger
  /** Always the same stream, so that the same input gives the same output. */
  readonly random: () => number
  /** By function: its latest curvature. Many surrogates hand back the same one, which then needs no second check. */
  readonly finiteCurvatures: (Curvature | undefined)[]
  evaluator: Evaluator
  /** The start's models, kept from measuring the scales for whichever stage asks for them next. */
  spareExpansion?: Expansion
}

export function startRun(definition: Definition, settings: Settings, seed = 1): Run {
  const ledger = new Ledger()
  const clock = new Clock(settings, ledger)
  const scales = new VariableScales(definition, settings.plain)

  return {
    definition,
    settings,
    clock,
    scales,
    sizes: new FunctionSizes(definition.functions.length),
    walls: new Walls(),
    solver: new SubproblemSolver(settings.backend),
    ledger,
    random: seededRandom(seed),
    finiteCurvatures: definition.functions.map(() => undefined),
    evaluator: Evaluator.start(definition, scales.scale, ledger),
  }
}

/** The point of the box nearest x, written over x. */
export function clip(x: Float64Array, { lower, upper }: Definition): Float64Array {
  for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(x[j], lower[j]), upper[j])
  return x
}

/** A random point about `distance` typical sizes from x in each variable. It goes at most halfway to a bound. */
export function nearby({ definition, scales, random }: Run, x: Float64Array, distance: number): Float64Array {
  const { lower, upper } = definition
  const moved = x.slice()
  for (let j = 0; j < x.length; j++) {
    const draw = random() - 0.5
    const length = (0.5 + Math.abs(draw)) * distance * scales.scale[j]
    const [below, above] = [(x[j] - lower[j]) / 2, (upper[j] - x[j]) / 2]
    const goesUp = Math.min(below, above) >= length ? draw > 0 : above > below
    moved[j] += goesUp ? Math.min(length, above) : -Math.min(length, below)
  }
  return moved
}
