// Hard one-objective problems from many starts. Only the best known value counts, and no other local minimum.
import { join } from 'node:path'
import { loadProblem, solve } from 'majorant'
import { attempt, openFolder, verdict, wholeNumber } from './folder.js'

const { folder, options, answers, isWhole } = await openFolder({
  starts: { type: 'string', default: '20' },
  seed: { type: 'string', default: '1' },
  verbose: { type: 'boolean' },
})
const settings = {
  backend: options.backend,
  starts: wholeNumber(options, 'starts'),
  seed: wholeNumber(options, 'seed'),
}

/** NIST certifies its sums of squares to a relative accuracy, down to where round-off takes over. */
function isBest(value, { kind, optimum }) {
  if (kind !== 'nist') return Math.abs(value - optimum) <= 1e-5 * Math.max(1, Math.abs(optimum))
  return optimum < 1e-20 ? value < 1e-20 : Math.abs(value - optimum) <= 1e-5 * optimum
}

let right = 0
for (const [name, answer] of answers) {
  const problem = await loadProblem(join(folder, `${name}.yaml`))
  const { result, error, cpuSeconds } = await attempt(() => solve(problem, settings))
  const [value] = Object.values(result?.objectives ?? [])
  const isRight = result?.status === 'converged' && result.maxViolation <= 1e-6 && isBest(value, answer)
  if (isRight) right++
  if (isRight && !options.verbose) continue
  const reached = result?.optima.filter(({ objectives }) => isBest(Object.values(objectives)[0], answer))
  const outcome =
    error?.message ??
    `${result.status} at ${value} (best known ${answer.optimum}), reached by ${reached.reduce((sum, { count }) => sum + count, 0)}`
  console.log(`${isRight ? '    ' : '  ! '} ${name}: ${outcome}, ${cpuSeconds.toFixed(1)} s`)
}
const needed = answers.length - Number(isWhole)
verdict(
  right >= needed,
  `${right} of ${answers.length} reach the best known value from ${settings.starts} starts (${needed} needed)`,
)
