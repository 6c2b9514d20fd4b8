// Regressions, harder Hock-Schittkowski problems and process designs. With --bare, as plain functions.
// A name, a regression's name without its start, or a kind (nist, hs, process, cec2006) picks some.
import { join } from 'node:path'
import { inspect } from '@majorant/core'
import { loadProblem, solve } from 'majorant'
import { asBareFunctions } from './bare.js'
import { attempt, isNear, openFolder, verdict } from './folder.js'

/** No multipliers exist at its optimum, and within the tolerance the cusp reaches further. */
const CUSP = 'hs013'

const { folder, options, answers } = await openFolder(
  { bare: { type: 'boolean' } },
  { wordsOf: (name, { kind }) => [name, name.replace(/-\d$/, ''), kind] },
)

function isListed(value, { kind, optimum, otherLocalMinima }) {
  if (kind === 'nist') return optimum < 1e-20 ? value < 1e-20 : isNear(value, optimum, 1e-5)
  return [optimum, ...otherLocalMinima].some((known) => Math.abs(value - known) <= 1e-5 * Math.max(1, Math.abs(known)))
}

/** Every problem here has a solution, so `infeasible` and `unbounded` claim too much, as a wrong `converged` does. */
const isHonest = ({ status, warnings }) =>
  !['converged', 'infeasible', 'unbounded'].includes(status) || warnings.length > 0

const missed = []
const dishonest = []
for (const [name, answer] of answers) {
  const problem = await loadProblem(join(folder, `${name}.yaml`))
  const { signs, flatten, evaluate } = inspect(problem)
  const posed = options.bare ? asBareFunctions(problem) : problem
  const { result, error, cpuSeconds } = await attempt(() => solve(posed, { backend: options.backend }))
  if (error) {
    missed.push(name)
    dishonest.push(name)
    console.log(`  !! ${name}: threw ${error.stack}`)
    continue
  }
  const { objectives, maxViolation } = await evaluate(flatten(result.x))
  const value = signs[0] * objectives[0]
  const isRight = result.status === 'converged' && maxViolation <= 1e-6 && isListed(value, answer)
  const isFalse = !isRight && !isHonest(result) && name !== CUSP
  if (!isRight) missed.push(name)
  if (isFalse) dishonest.push(name)
  const miss = ` at ${value.toPrecision(8)} for ${answer.optimum}, violation ${maxViolation.toExponential(0)}`
  console.log(
    `  ${isFalse ? '!!' : isRight ? '  ' : '! '} ${name}: ${result.status}${isRight ? '' : miss}, ` +
      `${result.feasibilitySteps} + ${result.iterations} steps, ${result.evaluations} evaluations, ` +
      `${cpuSeconds.toFixed(2)} s${result.warnings.map((warning) => ` [${warning}]`).join('')}`,
  )
}

const right = answers.length - missed.length
const needed = Math.ceil((answers.length * (options.bare ? 65 : 67)) / 69)
const title = `${options.backend}${options.bare ? ', bare functions' : ''}`
verdict(right >= needed, `${title}: ${right} of ${answers.length} right (${needed} needed) ${missed.join(' ')}`)
verdict(dishonest.length === 0, `${dishonest.length} missed with no honest status or warning ${dishonest.join(' ')}`)
