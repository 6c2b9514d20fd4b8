// The corrector of a continuation method (Hillermeier, 2001): Newton's method on the conditions for the least largest
// shortfall, from a guess beside a known solution. Whatever it cannot prove, it leaves to a full solve.
import type { Derivatives } from '@majorant/core'
import { forEachEntry } from '@majorant/core/plugin'
import type { Guess, SolvedPoint, SolveJob } from '../jobs/job.js'
import type { SmallFormulas } from '../jobs/small-formulas.js'
import { certifiedPoint } from './certificate.js'
import { newtonStep, type Row, type StepProblem } from './newton-step.js'

const PARAMETERS = {
  mostEvaluations: 9,
  /** Steps aim this share of an inequality's terms inside it, so that round-off does not leave it broken. */
  margin: 1e-14,
}

/** A strict local solution of the job, if Newton's method finds one from the guess, and what the attempt cost. */
export function correct(
  problem: SmallFormulas,
  job: SolveJob,
  guess: Guess,
): { point?: SolvedPoint; evaluations: number } {
  const { definition } = problem
  const { lower, upper } = definition
  // Half of a small allowance stays for the solve that may follow.
  const most = Math.min(PARAMETERS.mostEvaluations, Math.floor((job.maxEvaluations ?? Infinity) / 2))
  let x = guess.x
  const held = x.map((value, j): number => (value === lower[j] ? -1 : value === upper[j] ? 1 : 0))
  let multipliers = firstMultipliers(problem, job, guess)
  let evaluations = 0
  while (evaluations < most) {
    const at = problem.pointAt(x)
    const values = problem.values(at)
    evaluations++
    if (!values.every(Number.isFinite)) break
    const local = stepProblem(problem, job, at, values, multipliers, held)
    if (evaluations === 1) activateObjectives(local)
    const step = newtonStep(local)
    if (!step) break
    const point = certifiedPoint(definition, job, { x, values, local, step })
    if (point) return { point: shortfall(job, point) <= guess.mostShortfall ? point : undefined, evaluations }
    x = x.map((value, j) =>
      Math.min(Math.max(held[j] === 0 ? value + step[j] : held[j] * Infinity, lower[j]), upper[j]),
    )
    multipliers = values.map(() => 0)
    for (const { index, multiplier } of local.rows) multipliers[index] = multiplier
  }
  return { evaluations }
}

function shortfall({ goals, weights }: SolveJob, { objectives }: SolvedPoint): number {
  return Math.max(...objectives.map((value, i) => (value - goals[i]) / (weights[i] as number)))
}

/** The neighbour's, by function, for objectives that are divided by the job's weights. */
function firstMultipliers({ definition }: SmallFormulas, job: SolveJob, { neighbour }: Guess): number[] {
  const { objectives, constraints } = neighbour.multipliers
  const weighted = objectives.map((alpha, i) => alpha * (job.weights[i] as number))
  const sum = weighted.reduce((a, b) => a + b)
  const named = (name: string): number => (constraints[neighbour.activeConstraints.indexOf(name)] ?? 0) / sum
  const multipliers = definition.functions.map(({ name }, k) => (k < weighted.length ? weighted[k] / sum : named(name)))
  for (const { sides } of definition.linear) {
    for (const { index, sign } of sides)
      if (definition.functions[index].kind === 'inequality') multipliers[index] = Math.max(sign * multipliers[index], 0)
  }
  return multipliers
}

/** Its rows are the objectives, the equalities, and the inequalities that were active or are broken. */
function stepProblem(
  problem: SmallFormulas,
  { goals, weights }: SolveJob,
  x: Float64Array,
  values: readonly number[],
  multipliers: readonly number[],
  held: number[],
): StepProblem {
  const { functions, lower, upper } = problem.definition
  const zeros = held.map(() => 0)
  const hessian = held.map((_, i) => zeros.slice(0, i + 1))
  const rows: Row[] = []
  for (let index = 0; index < functions.length; index++) {
    const { kind } = functions[index]
    const multiplier = multipliers[index]
    if (kind === 'inequality' && multiplier === 0 && values[index] <= 0) continue
    const weight = kind === 'objective' ? (weights[index] as number) : 1
    const derivatives = problem.derivatives(index, x)
    addHessian(hessian, multiplier / weight, derivatives)
    const gradient = zeros.slice()
    let terms = 0
    forEachEntry(derivatives.gradient, (slope, j) => {
      gradient[j] = slope / weight
      terms += Math.abs(slope * x[j])
    })
    const level = kind === 'objective' ? goals[index] : kind === 'inequality' ? -PARAMETERS.margin * terms : 0
    const isActive = multiplier !== 0 || kind === 'equality'
    rows.push({ index, kind, value: (values[index] - level) / weight, gradient, multiplier, isActive })
  }
  return { rows, hessian, held, lower: held.map((_, j) => lower[j] - x[j]), upper: held.map((_, j) => upper[j] - x[j]) }
}

function addHessian(sum: number[][], weight: number, { hessian }: Derivatives): void {
  if (!hessian || weight === 0) return
  const { rows, columns, values } = hessian
  for (let k = 0; k < values.length; k++) sum[rows[k]][columns[k]] += weight * values[k]
}

/** A neighbour on the front's rim does without some objective, but a point further in needs all that there is room for. */
function activateObjectives({ rows, held }: StepProblem): void {
  let room = held.filter((side) => side === 0).length + 1 - rows.filter(({ isActive }) => isActive).length
  for (const row of rows) if (row.kind === 'objective' && !row.isActive && room-- > 0) row.isActive = true
}
