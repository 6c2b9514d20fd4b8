// Small inputs of the kinds that people report against other tools. A name or a group picks some.
// Black boxes are told their budget of calls, unless there is --no-budget. Either way they must keep it.
import { join } from 'node:path'
import { front, loadProblem, solve } from 'majorant'
import { attempt, openFolder, verdict } from './folder.js'
import { reportedFaults } from './reported-faults.js'

const { folder, options, answers } = await openFolder(
  { 'no-budget': { type: 'boolean' } },
  { wordsOf: (name, { group }) => [name, group] },
)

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
  const faults = reportedFaults(result, answer)
  const work = result.points ? `${result.solves} solves` : `${result.feasibilitySteps} + ${result.iterations} steps`
  const notes = [...faults, ...(result.warnings ?? [])].map((note) => ` [${note}]`).join('')
  verdict(
    faults.length === 0,
    `${answer.group} ${name}: ${result.status}, ${work}, ${result.evaluations} evaluations, ${cpuSeconds.toFixed(2)} s${notes}`,
  )
}
