import type { Backend, Subproblem, SubproblemMultipliers, SubproblemSolution } from '../api/backend.js'
import { maxNorm, storedValues } from '../linalg/coefficients.js'
import { subproblemResiduals } from '../models/subproblem-residuals.js'
import { KNOWN, type KnownSubproblem, WITHOUT_SOLUTION } from './known-subproblems.js'
import { randomSubproblem } from './random-subproblem.js'

/** One test. `run` rejects, saying what is wrong, if the backend fails it. */
export interface ConformanceCase {
  readonly name: string
  run(): Promise<void>
}

const TOLERANCE = 1e-7
const RANDOM_CASES = 60

/** The tests that every backend must pass, for any test runner: `for (const { name, run } of ...) test(name, run)`. */
export function backendConformance(backend: Backend): ConformanceCase[] {
  const known = KNOWN.map((entry) => ({ name: `solves ${entry.name}`, run: () => checkKnown(backend, entry) }))
  const refusals = WITHOUT_SOLUTION.map(({ name, subproblem }) => ({
    name: `claims no solution for ${name}`,
    async run() {
      const { status } = await backend.solve(subproblem)
      demand(status !== 'solved' && status !== 'inaccurate', `The status is ${status}, but there is no solution.`)
    },
  }))
  const random = {
    name: 'meets the KKT conditions of random subproblems',
    async run() {
      for (let seed = 1; seed <= RANDOM_CASES; seed++)
        await solveChecked(backend, randomSubproblem(seed), undefined, `Seed ${seed}: `)
    },
  }
  return [...known, ...refusals, random]
}

/** From cold, from the answer's own multipliers, and from misleading ones. */
async function checkKnown(
  backend: Backend,
  { subproblem, value, step, multipliers = {} }: KnownSubproblem,
): Promise<void> {
  const cold = await solveChecked(backend, subproblem)
  const ones = (like: Float64Array): Float64Array => like.map(() => 1)
  const { objectives, constraints, equalities, bounds } = cold.multipliers
  const misleading = {
    objectives: ones(objectives),
    constraints: ones(constraints),
    equalities: ones(equalities),
    bounds: ones(bounds),
  }
  for (const solution of [
    cold,
    await solveChecked(backend, subproblem, cold.multipliers),
    await solveChecked(backend, subproblem, misleading),
  ]) {
    demandClose(
      'The optimal value',
      [subproblemResiduals(subproblem, solution).value],
      [value],
      value === 0 ? 1 : 10 * Math.abs(value),
    )
    if (step) demandClose('The step', solution.step, step, maxNorm(Float64Array.from(step)) * 10 || 1)
    for (const [kind, expected] of Object.entries(multipliers)) {
      demandClose(
        `The multipliers of the ${kind}`,
        solution.multipliers[kind as keyof SubproblemMultipliers],
        expected,
        10,
      )
    }
  }
}

async function solveChecked(
  backend: Backend,
  subproblem: Subproblem,
  warmStart?: SubproblemMultipliers,
  label = '',
): Promise<SubproblemSolution> {
  const before = JSON.stringify(subproblem)
  const solution = await backend.solve(subproblem, warmStart)
  demand(JSON.stringify(subproblem) === before, `${label}The backend changed the subproblem.`)
  demand(solution.status === 'solved', `${label}The status is ${solution.status}: ${solution.message}.`)
  const { lower, upper, objectives, constraints } = subproblem
  demand(
    solution.step.every((entry, j) => entry >= lower[j] && entry <= upper[j]),
    `${label}The step leaves the bounds.`,
  )
  const unit = Math.max(...objectives.map(({ gradient }) => maxNorm(storedValues(gradient))), 1)
  const rowUnit = Math.max(...constraints.map(({ constant }) => Math.min(Math.abs(constant), 1e6)), 1)
  const { primal, dual, gap } = subproblemResiduals(subproblem, solution)
  demand(primal <= TOLERANCE * rowUnit, `${label}A constraint is violated by ${primal}.`)
  demand(
    Math.max(dual, gap) <= TOLERANCE * unit,
    `${label}The multipliers miss the KKT conditions by ${Math.max(dual, gap)}.`,
  )
  return solution
}

function demandClose(what: string, found: ArrayLike<number>, expected: readonly number[], size: number): void {
  const isClose = expected.every((entry, k) => Math.abs(found[k] - entry) <= TOLERANCE * size)
  demand(isClose, `${what} should be ${expected.join(', ')}, but the backend gives ${Array.from(found).join(', ')}.`)
}

function demand(holds: boolean, fault: string): void {
  if (!holds) throw new Error(fault)
}
