// Small inputs of the kinds that people report against other tools. A name or a group picks some.
// Black boxes are told their budget of calls, unless there is --no-budget. Either way they must keep it.
import { join } from 'node:path'
import { front, loadProblem, solve } from 'majorant'
import { attempt, isNear, openFolder, verdict } from './folder.js'

const { folder, options, answers } = await openFolder(
  { 'no-budget': { type: 'boolean' } },
  { wordsOf: (name, { group }) => [name, group] },
)

/** Each listed set of objectives must be found among the points: a solve's one, or a front's. */
function faultsOf(result, { objectives, within, points: count, mostEvaluations }) {
  const points = result.points ?? [result]
  const isFound = (known) =>
    points.some((point) => Object.keys(known).every((key) => isNear(point.objectives[key], known[key], within)))
  const lacking = [objectives].flat().filter((known) => !isFound(known))
  const found = result.points ? '' : ` but ${JSON.stringify(result.objectives)}`
  return [
    ...lacking.map((known) => `not ${JSON.stringify(known)}${found}`),
    !points.every(({ maxViolation }) => maxViolation <= 1e-6) && 'a constraint is broken',
    count !== undefined && points.length !== count && `${points.length} points for ${count}`,
    mostEvaluations === undefined
      ? result.status !== 'converged' && result.message
      : !(result.evaluations <= mostEvaluations) && `more than ${mostEvaluations} evaluations`,
  ].filter(Boolean)
}

for (const [name, answer] of answers) {
  const run = answer.command === 'front' ? front : solve
  const maxEvaluations = options['no-budget'] ? undefined : answer.mostEvaluations
  const { result, error, cpuSeconds } = await attempt(async () =>
    run(await loadProblem(join(folder, answer.file)), { backend: options.backend, maxEvaluations }),
  )
  if (error) {
    verdict(false, `${answer.group} ${name}: threw ${error.message}`)
    continue
  }
  const faults = faultsOf(result, answer)
  const work = result.points ? `${result.solves} solves` : `${result.feasibilitySteps} + ${result.iterations} steps`
  const notes = [...faults, ...(result.warnings ?? [])].map((note) => ` [${note}]`).join('')
  verdict(
    faults.length === 0,
    `${answer.group} ${name}: ${result.status}, ${work}, ${result.evaluations} evaluations, ${cpuSeconds.toFixed(2)} s${notes}`,
  )
}
