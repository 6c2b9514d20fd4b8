import type { AcceptedStep } from '../globalization/tools.js'
import type { Strategy } from '../loop/method.js'
import type { LoopState } from '../loop/state.js'
import type { ScaledSubproblem } from '../subproblem/assemble.js'

const PARAMETERS = {
  /** A variable that has shrunk to this share of its first scale may be on its way to 0. */
  small: 1e-4,
}

/** Around a minimum at 0 a function may look the same at every scale, so that no step ends the run. This tries 0 itself. */
export const stepToOrigin: Strategy = ({ region }) => {
  const { definition, evaluator, scaling } = region.tools
  const { lower, upper } = definition

  let [next, wait] = [1, 1]

  async function attempt({ point }: LoopState, scaled?: ScaledSubproblem): Promise<AcceptedStep | undefined> {
    const local = scaled?.local ?? (await region.modelsAt(point))
    if (typeof local === 'number') return undefined
    const [origin] = await evaluator.probe([point.x.map((entry, j) => (isSmall(entry, j) ? 0 : entry))])
    return region.stepTo(origin, scaled ?? region.assemble(point, local), 0)
  }
  const isSmall = (entry: number, j: number): boolean =>
    entry !== 0 && Math.abs(entry) < PARAMETERS.small * scaling.first.scale[j] && lower[j] <= 0 && upper[j] >= 0
  const isNearOrigin = ({ point }: LoopState): boolean =>
    region.scalarization.terms.some(
      ({ index }) => Math.abs(point.values[index]) < PARAMETERS.small * scaling.first.sizes[index],
    ) && point.x.some(isSmall)

  return {
    beforeStep(state) {
      if (state.iterations < next || !isNearOrigin(state)) return undefined
      next = state.iterations + wait
      wait *= 2
      return attempt(state)
    },
    beforeStopping: (state, trial) => (isNearOrigin(state) ? attempt(state, trial) : undefined),
  }
}
