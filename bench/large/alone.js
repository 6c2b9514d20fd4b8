import { fileURLToPath } from 'node:url'
import { runProcess } from '../speed/timing.js'

const CHILD = fileURLToPath(new URL('child.js', import.meta.url))

/**
 * Solves a file in a new process, so that the time and the peak memory are its own. With `points` it finds a front.
 * Gives what child.js prints, or a `failure`. The limit is on CPU time, which other work on the machine does not use up.
 */
export function solveAlone(file, { backend = 'native', points, cpuLimit }) {
  const command = [process.execPath, CHILD, JSON.stringify({ file, backend, points })]
  const { status, signal, stdout, stderr, error } = runProcess(
    'sh',
    ['-c', 'ulimit -c 0 && ulimit -S -t "$0" && exec "$@"', String(cpuLimit), ...command],
    { timeout: 20_000 * cpuLimit },
  )
  if (status === 0) return JSON.parse(stdout)
  if (signal === 'SIGXCPU') return { failure: `stopped after ${cpuLimit} s of CPU time` }
  return { failure: error?.message ?? stderr.match(/^.*error.*$/im)?.[0] ?? `ended by ${signal ?? `exit ${status}`}` }
}
