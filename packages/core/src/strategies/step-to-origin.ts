import type { AcceptedStep } from '../globalization/tools.js'
import type { Strategy } from '../loop/method.js'
import type { LoopState } from '../loop/state.js'
import type { TrialStep } from '../subproblem/trial-step.js'

const PARAMETERS = {
  /** A variable that has shrunk to this share of its first scale may be on its way to 0. */
  small: 1e-4,
  /** Steps between attempts, in a run that does not stop. */
  interval: 10,
}

/** Around a minimum at 0 a function may look the same at every scale, so that no step ends the run. This tries 0 itself. */
export const stepToOrigin: Strategy = ({ region }) => {
  const { definition, evaluator, scaling } = region.tools
  const { lower, upper } = definition
  let next = PARAMETERS.interval

  function attempt({ point }: LoopState, trial: TrialStep): Promise<AcceptedStep | undefined> | undefined {
    const isSmall = (entry: number, j: number): boolean =>
      entry !== 0 && Math.abs(entry) < PARAMETERS.small * scaling.first.scale[j] && lower[j] <= 0 && upper[j] >= 0
    const hasVanished = ({ index }: { index: number }): boolean =>
      Math.abs(point.values[index]) < PARAMETERS.small * scaling.first.sizes[index]
    if (!trial.terms.some(hasVanished) || !point.x.some(isSmall)) return undefined
    const zeroed = point.x.map((entry, j) => (isSmall(entry, j) ? 0 : entry))
    return Promise.resolve(evaluator.probe([zeroed])).then(([origin]) => region.stepTo(origin, trial, 0))
  }

  return {
    beforeTest(state, trial) {
      if (state.iterations < next) return undefined
      next = state.iterations + PARAMETERS.interval
      return attempt(state, trial)
    },
    beforeStopping: attempt,
  }
}
