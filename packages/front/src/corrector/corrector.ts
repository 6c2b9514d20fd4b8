// The corrector of a continuation method (Hillermeier, 2001): Newton's method on the conditions for the least largest
// shortfall, from a guess beside a known solution. Whatever it cannot prove, it leaves to a full solve.
import { type Guess, type SolvedPoint, type SolveJob, shortfall } from '../jobs/job.js'
import type { SmallFormulas } from '../jobs/small-formulas.js'
import { certifiedPoint } from './certificate.js'
import { type Shares, sharesOf } from './corners.js'
import { expand } from './expansion.js'
import { newtonStep, type StepProblem } from './newton-step.js'

const PARAMETERS = {
  mostEvaluations: 9,
  /** From this one on each step must be shorter than the last, which it is not when it jumps across a corner. */
  settled: 3,
}

/** The surrogates that a formula gets unless the user picks one, and whose models have its own curvature. */
const AUTOMATIC = ['linear', 'quadratic', 'adaptive']

export function isCorrectable({ definition }: SmallFormulas): boolean {
  return (
    !definition.layout.firstDiscrete &&
    definition.functions.every(({ surrogate }) => AUTOMATIC.includes(surrogate.kind))
  )
}

/** A local solution of the job, if Newton's method finds one from the guess, and what the attempt cost. */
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
  let shares: Shares[] = []
  const deferred: boolean[] = []
  let [evaluations, lastLength] = [0, Infinity]
  while (evaluations < most) {
    const at = problem.pointAt(x)
    const values = problem.values(at)
    evaluations++
    if (!values.every(Number.isFinite)) break
    const local = expand(problem, job, { x: at, values, multipliers, shares, deferred, held })
    if (!local) break
    if (evaluations === 1) activateObjectives(local)
    const step = newtonStep(local)
    if (!step) break
    const point = certifiedPoint(definition, job, { x, values, local, step })
    if (point) return { point: shortfall(job, point) <= guess.mostShortfall ? point : undefined, evaluations }
    const length = Math.hypot(...step)
    if (evaluations >= PARAMETERS.settled && !(length < lastLength)) break
    lastLength = length
    x = x.map((value, j) =>
      Math.min(Math.max(held[j] === 0 ? value + step[j] : held[j] * Infinity, lower[j]), upper[j]),
    )
    multipliers = values.map(() => 0)
    for (const { index, kind, multiplier, isDeferred } of local.rows) {
      if (kind === 'corner') continue
      multipliers[index] = multiplier
      deferred[index] = isDeferred
    }
    shares = sharesOf(local.corners)
  }
  return { evaluations }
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

/** A neighbour on the front's rim does without some objective, but a point further in needs all that there is room for. */
function activateObjectives({ rows, held }: StepProblem): void {
  let room = held.filter((side) => side === 0).length + 1 - rows.filter(({ isActive }) => isActive).length
  for (const row of rows) if (row.kind === 'objective' && !row.isActive && room-- > 0) row.isActive = true
}
