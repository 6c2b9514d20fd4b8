import { fileURLToPath } from 'node:url'
import { loadProblem, solve } from 'majorant'
import { OUR_VIOLATION, runFault } from './checks.js'
import { problemFile } from './instances.js'
import { wrongAnswers } from './report.js'
import { mean, medianRuns, runNode } from './timing.js'

const SOLVE_ALONE = fileURLToPath(new URL('solve-alone.js', import.meta.url))

/** Majorant on the instance, loaded from a file, from each of its starts. `plain` takes the paper's surrogates. */
export async function ourRuns(instance, options, seconds) {
  const problem = await loadProblem(problemFile(instance, { namesSurrogates: options.plain }))
  const tasks = instance.starts.map((start) => () => solve(problem, { ...options, start }))
  return summary(instance, await medianRuns(tasks, seconds))
}

/** The same in a new process, so that the first runs are cold and the peak memory is this instance's. */
export function ourRunsAlone(instance, plain, seconds, rounds) {
  const { name, starts } = instance
  const input = JSON.stringify({
    file: problemFile(instance, { namesSurrogates: plain }),
    starts,
    plain,
    seconds,
    rounds,
  })
  const { status, stdout, stderr, error } = runNode([SOLVE_ALONE], { input })
  if (status !== 0) {
    wrongAnswers.push(`${name}: ${error?.message ?? stderr}`)
    return {}
  }
  const { runs, megabytes } = JSON.parse(stdout)
  return { ...summary(instance, runs), megabytes }
}

/** Mean time and steps of one run from each start. With a wrong answer among them, there is no time. */
function summary(instance, runs) {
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
    firstSeconds: faults.length > 0 ? Number.NaN : mean(runs.map((run) => run.firstSeconds)),
    steps: mean(runs.map(({ answer }) => answer.iterations)),
  }
}
