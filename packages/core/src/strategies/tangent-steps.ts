import type { Strategy, Suggestion } from '../loop/method.js'
import type { LoopState } from '../loop/state.js'
import type { Point } from '../models/local-models.js'

const PARAMETERS = {
  /** A run that has taken this many steps against curved constraints is held back by their upper models. */
  patience: 30,
  /** So is one after this many, if so many of them are active. With exact Hessians, Newton's steps are then far fewer. */
  crowd: { patience: 3, active: 20 },
  /** Unless its last few steps have gained less than this share of what the few before them did. */
  window: 5,
  slow: 0.1,
  /** Below this share of the multipliers for the objectives, the constraints' models alone hold the point. */
  leastShare: 1e-3,
  /** The longest first step along tangents, in typical sizes. */
  radius: 0.5,
}

/**
 * Where nonconvex constraints only just meet, their upper models leave no room to move although the constraints do. The
 * run then follows their tangents, as SQP does, and is brought back to them at each step. If that fails it changes back.
 */
export const tangentSteps: Strategy = ({ region }) => {
  const { definition, solver, evaluator } = region.tools
  const { functions, isConvex } = definition
  const { inequalities, terms } = region.scalarization
  const curved = inequalities.filter(({ index }) => !functions[index].isLinear)
  if (curved.length === 0) return {}
  let patience = isConvex ? Infinity : PARAMETERS.patience
  let mayHurry = !isConvex && solver.backend.indefiniteCurvature === true && !evaluator.estimatesCurvature
  const decreases: number[] = []
  let changes = { at: undefined as Point | undefined, count: 0 }

  function changeForm({ point }: LoopState, keepsMultipliers = false): Suggestion {
    changes = { at: point, count: changes.at === point ? changes.count + 1 : 1 }
    if (changes.count > 2) return undefined
    const isLinearized = !region.isLinearized
    region.reset({ isLinearized, keepsMultipliers, radius: isLinearized ? PARAMETERS.radius : undefined })
    return 'retry'
  }

  return {
    beforeStep(state) {
      decreases[state.iterations] = -(state.last?.decrease ?? 0)
      const { window, slow, crowd } = PARAMETERS
      if (region.isLinearized || state.iterations < (mayHurry ? crowd.patience : patience)) return undefined
      const active = curved.filter(({ index }) => region.isActive(index)).length
      if (state.iterations < patience ? active < crowd.active : active === 0) return undefined
      const gained = (from: number, to?: number): number =>
        decreases.slice(from, to).reduce((sum, decrease) => sum + decrease, 0)
      if (gained(-window) < slow * gained(-2 * window, -window)) return undefined
      mayHurry = false
      patience = Math.max(patience, 2 * state.iterations)
      return changeForm(state, true)
    },
    afterFailure: (state) => changeForm(state),
    beforeStopping(state, _, { certificate: { shares, stationarity }, threshold }) {
      const isHeld = !isConvex && terms.reduce((sum, { index }) => sum + shares[index], 0) < PARAMETERS.leastShare
      return stationarity > threshold || (isHeld && !region.isLinearized) ? changeForm(state) : undefined
    },
  }
}
