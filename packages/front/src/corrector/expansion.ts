import type { Approximation, Derivatives, Model } from '@majorant/core'
import { forEachEntry } from '@majorant/core/plugin'
import type { SolveJob } from '../jobs/job.js'
import type { SmallFormulas } from '../jobs/small-formulas.js'
import { alongActivePieces } from './active-pieces.js'
import type { Row, StepProblem } from './newton-step.js'

const PARAMETERS = {
  /** Steps aim this share of an inequality's terms inside it, so that round-off does not leave it broken. */
  margin: 1e-14,
  /** Stands for an infinite slope, which may only press a variable on its bound. */
  steepest: 1e30,
}

export interface Expansion extends StepProblem {
  /** The Hessian is that of smooth functions with finite slopes. */
  readonly isExact: boolean
}

interface Site extends Pick<StepProblem, 'held'> {
  readonly x: Float64Array
  /** Both by function. */
  readonly values: readonly number[]
  readonly multipliers: readonly number[]
}

/**
 * The problem to second order, if it has slopes there. The rows are the objectives, the equalities, and the inequalities
 * that were active or are broken.
 */
export function expand(problem: SmallFormulas, { goals, weights }: SolveJob, site: Site): Expansion | undefined {
  const { x, values, multipliers, held } = site
  const { functions, lower, upper } = problem.definition
  const zeros = held.map(() => 0)
  const hessian = held.map((_, i) => zeros.slice(0, i + 1))
  const rows: Row[] = []
  let isExact = true
  for (let index = 0; index < functions.length; index++) {
    const { kind, isLinear } = functions[index]
    const multiplier = multipliers[index]
    if (kind === 'inequality' && multiplier === 0 && values[index] <= 0) continue
    const approximation = problem.approximations[index]
    const derivatives = derivativesOf(approximation, x, values[index], isLinear)
    if (!derivatives) return undefined
    isExact &&= isLinear || approximation.derivatives !== undefined
    const weight = kind === 'objective' ? (weights[index] as number) : 1
    addHessian(hessian, multiplier / weight, derivatives)
    const gradient = zeros.slice()
    forEachEntry(derivatives.gradient, (slope, j) => {
      gradient[j] = slope / weight
    })
    let terms = 0
    for (let j = 0; j < gradient.length; j++) {
      if (Number.isFinite(gradient[j])) terms += held[j] === 0 ? Math.abs(gradient[j] * x[j]) : 0
      else if (kind === 'equality' || !(held[j] * gradient[j] < 0)) return undefined
      else [gradient[j], isExact] = [-held[j] * PARAMETERS.steepest, false]
    }
    const level = kind === 'objective' ? goals[index] : kind === 'inequality' ? -PARAMETERS.margin * terms : 0
    const isActive = multiplier !== 0 || kind === 'equality'
    rows.push({ index, kind, value: (values[index] - level) / weight, gradient, multiplier, isActive })
  }
  const stepsTo = (bound: Float64Array): number[] => held.map((_, j) => bound[j] - x[j])
  return { rows, hessian, held, lower: stepsTo(lower), upper: stepsTo(upper), isExact }
}

function derivativesOf(f: Approximation, x: Float64Array, value: number, isLinear: boolean): Derivatives | undefined {
  if (f.derivatives) return f.derivatives(x, 2) as Derivatives
  const model = f.model(x, value) as Model
  return isLinear ? model : alongActivePieces(model, x.length)
}

function addHessian(sum: number[][], weight: number, { hessian }: Derivatives): void {
  if (!hessian || weight === 0) return
  const { rows, columns, values } = hessian
  for (let k = 0; k < values.length; k++) sum[rows[k]][columns[k]] += weight * values[k]
}
