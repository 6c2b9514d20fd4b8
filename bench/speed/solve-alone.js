import { json } from 'node:stream/consumers'
import { loadProblem, solve } from 'majorant'
import { medianRuns } from './timing.js'

const { file, starts, plain, seconds, rounds } = await json(process.stdin)
const problem = await loadProblem(file)
const runs = await medianRuns(
  starts.map((start) => () => solve(problem, { start, plain, maxSeconds: 240 })),
  seconds,
  rounds,
)
console.log(JSON.stringify({ runs, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }))
