import type { Backend, Subproblem, SubproblemMultipliers, SubproblemSolution } from '../api/backend.js'
import { maxNorm, storedValues, toDense } from '../linalg/coefficients.js'
import type { Quadratic } from '../linalg/quadratic.js'
import { addSymmetricTimes } from '../linalg/sparse-symmetric.js'
import { subproblemResiduals } from '../models/subproblem-residuals.js'
import { type ConformanceCase, demand, demandClose, TOLERANCE } from './conformance-case.js'
import { INDEFINITE, KNOWN, type KnownSubproblem, WITHOUT_SOLUTION } from './known-subproblems.js'
import { randomSparseSubproblem } from './random-sparse-subproblem.js'
import { randomSubproblem } from './random-subproblem.js'
import { STRUCTURED } from './structured-subproblems.js'

const RANDOM_CASES = { small: 60, sparse: 5 }
/** Past the sizes at which backends turn to sparse storage. One that does not declare it gets smaller cases. */
const STRUCTURED_SIZE = { dense: 60, sparse: 111 }

/** The tests that every backend must pass, for any test runner: `for (const { name, run } of ...) test(name, run)`. */
export function backendConformance(backend: Backend): ConformanceCase[] {
  const known = [...KNOWN, ...(backend.indefiniteCurvature ? INDEFINITE : [])].map((entry) => ({
    name: `solves ${entry.name}`,
    run: () => checkKnown(backend, entry),
  }))
  const refusals = WITHOUT_SOLUTION.map(({ name, subproblem }) => ({
    name: `claims no solution for ${name}`,
    async run() {
      const { status } = await backend.solve(subproblem)
      demand(status !== 'solved' && status !== 'inaccurate', `The status is ${status}, but there is no solution.`)
    },
  }))
  const seeded = (kind: string, count: number, draw: (seed: number) => Subproblem): ConformanceCase => ({
    name: `meets the KKT conditions of ${kind} subproblems`,
    async run() {
      for (let seed = 1; seed <= count; seed++) await solveChecked(backend, draw(seed), undefined, `Seed ${seed}: `)
    },
  })
  const structured = Object.entries(STRUCTURED).map(([name, make]) => ({
    name: `meets the KKT conditions of a larger subproblem: ${name}`,
    async run() {
      const subproblem = make(STRUCTURED_SIZE[backend.sparseCurvature ? 'sparse' : 'dense'])
      await solveChecked(backend, subproblem, (await solveChecked(backend, subproblem)).multipliers)
    },
  }))
  return [
    ...known,
    ...refusals,
    seeded('random', RANDOM_CASES.small, randomSubproblem),
    seeded('random sparse', RANDOM_CASES.sparse, (seed) => randomSparseSubproblem(seed, backend.sparseCurvature)),
    ...structured,
    { name: 'fails if it asks and is told to stop', run: () => checkStop(backend) },
  ]
}

async function checkStop(backend: Backend): Promise<void> {
  let hasAsked = false
  const { status } = await backend.solve(STRUCTURED.dispatch(STRUCTURED_SIZE.dense), undefined, async () => {
    hasAsked = true
    return true
  })
  demand(status === (hasAsked ? 'failed' : 'solved'), `The status is ${status}.`)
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
  const { primal, dual, gap } = subproblemResiduals(linearised(subproblem, solution), solution)
  demand(primal <= TOLERANCE * rowUnit, `${label}A constraint is violated by ${primal}.`)
  demand(
    Math.max(dual, gap) <= TOLERANCE * unit,
    `${label}The multipliers miss the KKT conditions by ${Math.max(dual, gap)}.`,
  )
  return solution
}

/** The subproblem whose objectives have the indefinite term's slope at the step. Both have the same KKT conditions there. */
function linearised(subproblem: Subproblem, { step, convexification = 0 }: SubproblemSolution): Subproblem {
  if (!subproblem.indefinite) return subproblem
  const slope = step.map((entry) => convexification * entry)
  addSymmetricTimes(slope, 1, subproblem.indefinite, step)
  const tilted = (row: Quadratic): Quadratic => ({
    ...row,
    gradient: toDense(row.gradient, step.length).map((entry, j) => entry + slope[j]),
  })
  return { ...subproblem, objectives: subproblem.objectives.map(tilted) }
}
