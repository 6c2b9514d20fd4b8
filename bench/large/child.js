// Loads and solves one file, and prints the result with what this process used.
import { inspect } from '@majorant/core'
import { front, loadProblem, solve } from 'majorant'
import { timed } from '../speed/timing.js'

const { file, backend, points } = JSON.parse(process.argv[2])
const loading = await timed(() => loadProblem(file))
const problem = loading.answer
const { answer, seconds } = await timed(() =>
  points ? front(problem, { backend, points }) : solve(problem, { backend }),
)
const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage()
console.log(
  JSON.stringify({
    result: { ...answer, constraints: undefined, multipliers: undefined },
    signs: inspect(problem).signs,
    loadSeconds: loading.seconds,
    solveSeconds: Math.min(seconds, answer.seconds),
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: (maxRSS * 1024) / 1e6,
  }),
)
