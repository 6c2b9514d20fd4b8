// One-objective problems with published optima. With --bare, the smooth ones as plain functions with no derivatives.
import { join } from 'node:path'
import { inspect } from '@majorant/core'
import { loadProblem, solve } from 'majorant'
import { steepestDescent } from '../soak/stationarity.js'
import { asBareFunctions } from './bare.js'
import { median, nonEmpty, openFolder, verdict } from './folder.js'

const { folder, options, answers } = await openFolder({ bare: { type: 'boolean' }, verbose: { type: 'boolean' } })
const isSmooth = ({ kind }) => kind !== 'dc' && kind !== 'nonsmooth'

/** Whether a linear program, on central differences and an outside solver, finds no way down from a smooth problem's x. */
function isStationary(problem, x) {
  const { objectives, constraints, equalities } = asBareFunctions(problem)
  const { lower, upper, flatten } = inspect(problem)
  const withGradient = (f) => {
    const value = (z) => f(Float64Array.from(z))
    const gradient = (z) =>
      z.map((entry, j) => (value(z.with(j, entry + 1e-6)) - value(z.with(j, entry - 1e-6))) / 2e-6)
    return { pieces: [{ value, gradient }], takes: 'max' }
  }
  const [fs, hs, es] = [objectives, constraints, equalities].map((functions) => functions.map(withGradient))
  return (
    steepestDescent({ lower, upper, objectives: fs, constraints: hs, equalities: es, linear: [] }, [...flatten(x)]) <=
    1e-5
  )
}

const rows = []
for (const [name, answer] of nonEmpty(answers.filter(([, answer]) => !options.bare || isSmooth(answer)))) {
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
    isFalse:
      isConverged && !isRight && !(result.maxViolation <= 1e-6 && isSmooth(answer) && isStationary(problem, result.x)),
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
const falsely = rows.filter(({ isFalse }) => isFalse).length
verdict(falsely === 0, `${falsely} converged at a point that is infeasible or not stationary`)
if (options.bare) {
  const counts = rows.map(({ points }) => points)
  console.log(`     points evaluated: median ${median(counts)}, most ${Math.max(...counts)}`)
} else if (rows.some((row) => row.isSmooth)) {
  const iterations = median(rows.filter((row) => row.isSmooth).map((row) => row.iterations))
  verdict(
    iterations <= 12,
    `median ${iterations} iterations on the smooth problems, feasibility steps included (at most 12)`,
  )
}
