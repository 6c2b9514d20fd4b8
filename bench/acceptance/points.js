// One-objective problems with published optima. With --bare, the smooth ones as plain functions with no derivatives.
import { join } from 'node:path'
import { inspect } from '@majorant/core'
import { dot } from '@majorant/core/plugin'
import { loadProblem, solve } from 'majorant'
import { median, openFolder, verdict } from './folder.js'

const { folder, options, answers } = await openFolder({ bare: { type: 'boolean' }, verbose: { type: 'boolean' } })
const isSmooth = ({ kind }) => kind !== 'dc' && kind !== 'nonsmooth'

/** The same problem with every function, the linear ones too, hidden behind (x) => number. */
function asBareFunctions(problem, points) {
  const { size, lower, upper } = inspect(problem)
  const run = {
    name: 'f',
    size,
    lower,
    upper,
    scale: new Float64Array(size).fill(1),
    warn() {},
    countEvaluation() {},
    shared: (_, create) => create(),
  }
  const hide = (functions = []) =>
    Object.values(functions).map((surrogate) => {
      const approximation = surrogate.start(run)
      return (x) => {
        points.add(x.join())
        return approximation.value(x)
      }
    })
  const [constraints, equalities] = [hide(problem.constraints), hide(problem.equalities)]
  for (const { coefficients, min = -Infinity, max = Infinity } of problem.linear ?? []) {
    if (max < Infinity) (min === max ? equalities : constraints).push((x) => dot(coefficients, x) - max)
    if (min > -Infinity && min < max) constraints.push((x) => min - dot(coefficients, x))
  }
  const { variables, start } = problem
  return {
    objectives: hide(problem.objectives),
    constraints,
    equalities,
    variables,
    start,
    lower: problem.lower,
    upper: problem.upper,
  }
}

const rows = []
for (const [name, answer] of answers.filter(([, answer]) => !options.bare || isSmooth(answer))) {
  const problem = await loadProblem(join(folder, `${name}.yaml`))
  const points = new Set()
  const result = await solve(options.bare ? asBareFunctions(problem, points) : problem, { backend: options.backend })
  const [value] = Object.values(result.objectives)
  const isListed = [answer.optimum, ...answer.otherLocalMinima].some(
    (known) => Math.abs(value - known) <= 1e-5 * Math.max(1, Math.abs(known)),
  )
  const isConverged = result.status === 'converged'
  const isRight = isConverged && result.maxViolation <= 1e-6 && isListed
  rows.push({
    isRight,
    isConverged,
    isSmooth: isSmooth(answer),
    iterations: result.iterations + result.feasibilitySteps,
    points: points.size,
  })
  if (isRight && !options.verbose) continue
  const work = `${result.feasibilitySteps} + ${result.iterations} steps, ${result.subproblems} subproblems, ${points.size || result.evaluations} points`
  console.log(
    `${isRight ? '    ' : '  ! '} ${name}: ${result.status} at ${value} (published ${answer.optimum}), residual ${result.stationarity.toExponential(1)}, ${work}`,
  )
}

const right = rows.filter(({ isRight }) => isRight).length
const needed = Math.ceil(rows.length * (options.bare ? 0.9 : 60 / 62))
verdict(
  right >= needed,
  `${options.backend}${options.bare ? ', bare functions' : ''}: ${right} of ${rows.length} right (${needed} needed)`,
)
const unlisted = rows.filter(({ isConverged, isRight }) => isConverged && !isRight).length
verdict(unlisted === 0, `${unlisted} converged at a point that is infeasible or not a listed minimum`)
if (options.bare) {
  const counts = rows.map(({ points }) => points)
  console.log(`     points evaluated: median ${median(counts)}, most ${Math.max(...counts)}`)
} else {
  const iterations = median(rows.filter((row) => row.isSmooth).map((row) => row.iterations))
  verdict(
    !(iterations > 12),
    `median ${iterations} iterations on the smooth problems, feasibility steps included (at most 12)`,
  )
}
