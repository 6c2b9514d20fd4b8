// Large sparse problems, each in a new process. A name (chain-200) or a family (chain) picks some, and so does
// --size 200,2000. Each must be right within --seconds of CPU time, loading included, and within 1 GB.
import { join } from 'node:path'
import { solveAlone } from '../large/alone.js'
import { faultOf } from '../large/judge.js'
import { openFolder, pick, verdict, wholeNumber } from './folder.js'

const MOST_MEGABYTES = 1000

const { folder, options, answers } = await openFolder(
  { size: { type: 'string' }, seconds: { type: 'string', default: '30' } },
  { wordsOf: (name) => [name, name.split('-')[0]] },
)
const cpuLimit = wholeNumber(options, 'seconds')
const chosen = pick(answers, options.size?.split(',') ?? [], (name) => [name.split('-')[1]])

function describe({ result, solveSeconds, loadSeconds, cpuSeconds, megabytes }, { ipoptIterations, ipoptSeconds }) {
  return (
    `${result.status}, ${result.feasibilitySteps} + ${result.iterations} steps in ${solveSeconds.toFixed(2)} s ` +
    `(Ipopt's record: ${ipoptIterations} in ${ipoptSeconds} s), loaded in ${loadSeconds.toFixed(2)} s, ` +
    `${cpuSeconds.toFixed(1)} s of CPU in all, ${Math.round(megabytes)} MB`
  )
}

let right = 0
for (const [name, answer] of chosen) {
  const file = join(folder, `${name}.yaml`)
  const run = solveAlone(file, { backend: options.backend, cpuLimit })
  const faults = [faultOf(run, { folder, file, ...answer }), run.megabytes > MOST_MEGABYTES && 'over 1 GB'].filter(
    Boolean,
  )
  const notes = [...faults, ...(run.result?.warnings ?? [])].map((note) => ` [${note}]`).join('')
  verdict(faults.length === 0, `${name}: ${run.failure ? 'no result' : describe(run, answer)}${notes}`)
  if (faults.length === 0) right++
}
verdict(right === chosen.length, `${options.backend}: ${right} of ${chosen.length} right`)
