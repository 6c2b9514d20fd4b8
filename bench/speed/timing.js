import { spawnSync } from 'node:child_process'
import { median } from '../acceptance/folder.js'

export { median }

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length

/** Other processes inflate the wall time and V8's helper threads the CPU time, so the smaller one counts. */
export async function timed(task) {
  const cpuBefore = process.cpuUsage()
  const before = performance.now()
  const answer = await task()
  const wall = (performance.now() - before) / 1e3
  const { user, system } = process.cpuUsage(cpuBefore)
  return { answer, seconds: Math.min(wall, (user + system) / 1e6 || wall) }
}

/**
 * Runs the tasks in at least so many rounds, and for so many seconds. Gives each task's answer, its median time in the
 * later half of the rounds, and as `firstSeconds` the mean of its first two runs.
 */
export async function medianRuns(tasks, seconds, rounds = 2) {
  const end = performance.now() + 1000 * seconds
  const runs = tasks.map(() => ({ times: [] }))
  for (let round = 0; round < rounds || performance.now() < end; round++) {
    for (const [k, task] of tasks.entries()) {
      const run = await timed(task)
      runs[k].answer = run.answer
      runs[k].times.push(run.seconds)
    }
  }
  return runs.map(({ answer, times }) => ({
    answer,
    seconds: median(times.slice(times.length >> 1)),
    firstSeconds: mean(times.slice(0, 2)),
  }))
}

/** Runs a program to its end, and gives its wall time beside what `spawnSync` gives. */
export function runProcess(command, args, options = {}) {
  const before = performance.now()
  const outcome = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 28, timeout: 600_000, ...options })
  return { ...outcome, seconds: (performance.now() - before) / 1e3 }
}

/** Extra certificates can double Node's start-up, which would hide ours, and nothing here uses the network. */
export function runNode(args, options = {}) {
  return runProcess(process.execPath, args, { env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined }, ...options })
}
