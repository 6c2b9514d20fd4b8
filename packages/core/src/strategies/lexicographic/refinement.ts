import type { AcceptedStep } from '../../globalization/tools.js'
import type { TrustRegion } from '../../globalization/trust-region.js'
import { type Coefficients, maxNorm } from '../../linalg/coefficients.js'
import type { Strategy } from '../../loop/method.js'
import { scaledGradient } from '../../models/model.js'
import type { Assessment } from '../../optimality/termination.js'
import type { ScaledSubproblem } from '../../subproblem/assemble.js'
import { feasibleSet, type Scalarization } from '../../subproblem/scalarization.js'
import { type TrialStep, unscale, weighTerms } from '../../subproblem/trial-step.js'
import { PARAMETERS as FACE, Face } from './face.js'
import { searchFace } from './face-search.js'

const PARAMETERS = {
  /** Rounds in which the true functions may show the face to be narrower than the models say, or to have an edge. */
  mostNarrowings: 4,
  mostEdges: 60,
}

/**
 * A min-max step stops as soon as one objective cannot fall, at a point that may be only weakly Pareto. This step lowers
 * the other objectives, along the face on which the ones that are stuck stay as they are.
 */
export const lexicographicRefinement: Strategy = ({ region }) => ({
  beforeStopping(_, trial, assessment) {
    const shares = assessment.certificate.shares.subarray(0, region.tools.definition.objectiveCount)
    const total = shares.reduce((sum, share) => sum + share)
    const isPareto = shares.length === 1 || shares.every((share) => share > FACE.slack * total)
    return isPareto ? undefined : refine(region, trial, assessment)
  },
})

async function refine(
  region: TrustRegion,
  stationary: TrialStep,
  { sizes, negligible }: Assessment,
): Promise<AcceptedStep | undefined> {
  const { tools } = region
  const { current, local } = stationary
  const objectives = Array.from({ length: tools.definition.objectiveCount }, (_, index) => index)
  const face = new Face(sizes)
  let normals = face.narrow(stationary)
  for (
    let narrowings = 0;
    normals && narrowings <= PARAMETERS.mostNarrowings && face.edges.length <= PARAMETERS.mostEdges;
  ) {
    const free = objectives.filter((index) => !face.heldFunctions.has(index))
    const scaled = free.length > 0 ? onFace(region, stationary, face, normals, free, sizes) : undefined
    const solution = scaled && (await tools.solver.solve(scaled.subproblem))
    if (!solution) return undefined
    const trial = unscale(scaled, solution)
    if (-trial.decrease <= 10 * weighTerms(trial, negligible) || trial.length < 1e-8) {
      // One more objective is stuck. It joins those that are held.
      normals = face.narrow(trial)
      if (!free.some((index) => face.heldFunctions.has(index))) return undefined
      continue
    }
    const { point, risen, isEdge } = await searchFace(tools, trial, face)
    if (!point) return undefined
    if (risen.length === 0) {
      tools.scaling.follow(point.x, local)
      return { point, origin: current.x, decrease: trial.decrease }
    }
    const there = await region.modelsAt(point)
    if (typeof there === 'number') return undefined
    for (const index of risen) {
      const normal = scaledGradient(there.models[index], local.scale, scaled.subproblem.size)
      const length = maxNorm(normal) || 1
      if (isEdge) face.edges.push(normal.map((entry) => entry / length))
      else face.addNormal(normal)
      face.heldFunctions.add(index)
      face.flatModels.add(local.models[index])
    }
    normals = face.normalRows(scaled.subproblem.size)
    if (!isEdge) narrowings++
    // The surrogates must have the present point's models as their latest again.
    await region.modelsAt(current)
  }
  return undefined
}

/** The subproblem that lowers the free objectives along the face. */
function onFace(
  region: TrustRegion,
  { current, local, subproblem: first }: TrialStep,
  face: Face,
  normals: readonly Coefficients[],
  free: number[],
  sizes: Float64Array,
): ScaledSubproblem | undefined {
  const { definition } = region.tools
  const held = [...face.heldFunctions].filter((index) => index < definition.objectiveCount).sort((a, b) => a - b)
  const { inequalities, equalities } = feasibleSet(definition)
  const scalarization: Scalarization = {
    terms: free.map((index) => ({ index, sign: 1, weight: sizes[index] })),
    inequalities: held.map((index) => ({ index, level: current.values[index] })).concat(inequalities),
    equalities,
  }
  const scaled = region.assemble(current, local, { scalarization, isLinearized: false, isFirstOrder: true })
  if (scaled.subproblem.size !== first.size) return undefined
  return face.restrict(scaled, normals, ({ model }) => !face.flatModels.has(model))
}
