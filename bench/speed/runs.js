import { loadProblem, solve } from 'majorant'
import { OUR_VIOLATION, runFault } from './checks.js'
import { problemFile } from './instances.js'
import { wrongAnswers } from './report.js'
import { fastestRuns, mean } from './timing.js'

/** Majorant on the instance, loaded from a file, from each of its starts. `plain` takes the paper's surrogates. */
export async function ourRuns(instance, options, seconds) {
  const problem = await loadProblem(problemFile(instance, { namesSurrogates: options.plain }))
  const tasks = instance.starts.map((start) => () => solve(problem, { ...options, start }))
  return summary(instance, await fastestRuns(tasks, seconds))
}

/** Mean time and steps of one run from each start. With a wrong answer among them, there is no time. */
export function summary(instance, runs) {
  const faults = runs.flatMap(({ answer }, k) => {
    const fault =
      answer.status === 'converged'
        ? runFault(instance, instance.starts[k], { x: answer.x.x, multipliers: answer.multipliers }, OUR_VIOLATION)
        : answer.message
    return fault ? [`${instance.name}, start ${k + 1}, ${answer.backend}: ${fault}`] : []
  })
  wrongAnswers.push(...faults)
  return {
    seconds: faults.length > 0 ? Number.NaN : mean(runs.map((run) => run.seconds)),
    steps: mean(runs.map(({ answer }) => answer.iterations)),
  }
}
