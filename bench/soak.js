// Seeded random problems on all four backends, judged without trusting the library.
// Usage: node bench/soak.js [--count N] [--from SEED], or --seed SEED for one case in full. Ctrl-C ends it early.
import { parseArgs } from 'node:util'
import { markdownTable } from 'markdown-table'
import { Piscina } from 'piscina'

const HANG_SECONDS = 60
/** Compiled code and the engines' memories reach their sizes in the first fifth of the run. */
const MOST_GROWTH_MEGABYTES = 20

const text = { type: 'string' }
const { values } = parseArgs({ options: { count: text, from: text, seed: text } })
const [first, count] = (values.seed ? [values.seed, 1] : [values.from ?? 1, values.count ?? 10_000]).map(Number)
if (![first, count - 1].every((number) => Number.isSafeInteger(number) && number >= 0)) {
  console.error('A seed must be a whole number of at least 0, and the count one of at least 1.')
  process.exit(2)
}

// A worker can be stopped in the middle of an endless loop.
const worker = new Piscina({ filename: new URL('soak/worker.js', import.meta.url).href, minThreads: 1, maxThreads: 1 })
const outcomes = []
const memory = []
let isInterrupted = false
process.once('SIGINT', () => {
  isInterrupted = true
})
for (let done = 1; done <= count && !isInterrupted; done++) {
  const before = performance.now()
  outcomes.push({ ...(await outcomeOf(first + done - 1)), seconds: (performance.now() - before) / 1000 })
  if (process.stderr.isTTY) process.stderr.write(`${done} of ${count}\r`)
  if (done % Math.ceil(count / 5) === 0) memory.push(await worker.run(null, { name: 'megabytesInUse' }))
}
await worker.destroy()

if (values.seed) console.dir(outcomes[0], { depth: null })
else printSummary()
const growth = memory.at(-1) - memory[0]
const faulty = outcomes.filter(({ faults }) => faults.length > 0)
console.log(
  `${faulty.length} of ${outcomes.length} cases broke a promise. Memory, in MB: ${memory.map(Math.round).join(', ')}.`,
)
if (growth > MOST_GROWTH_MEGABYTES) console.log(`Memory grew by more than ${MOST_GROWTH_MEGABYTES} MB.`)
process.exitCode = faulty.length > 0 || growth > MOST_GROWTH_MEGABYTES ? 1 : 0

async function outcomeOf(seed) {
  const signal = AbortSignal.timeout(1000 * HANG_SECONDS)
  try {
    return await worker.run(seed, { name: 'trial', signal })
  } catch (error) {
    return { seed, backend: 'unknown', status: 'no result', faults: [[signal.aborted ? 'hang' : 'crash', error.stack]] }
  }
}

function printSummary() {
  const distinct = (items) => [...new Set(items)].sort()
  const seedsOf = (group) =>
    group
      .slice(0, 10)
      .map(({ seed }) => seed)
      .join(' ')
  const names = distinct(outcomes.map(({ backend }) => backend))
  const row = (label, group) => [
    label,
    ...names.map((name) => group.filter(({ backend }) => backend === name).length),
    seedsOf(group),
  ]
  const statuses = distinct(outcomes.map(({ status }) => status)).map((label) =>
    row(
      label,
      outcomes.filter(({ status }) => status === label),
    ),
  )
  const kindsOf = ({ faults }) => faults.map(([kind]) => kind)
  const faults = distinct(outcomes.flatMap(kindsOf)).map((kind) =>
    row(
      `FAULT ${kind}`,
      outcomes.filter((outcome) => kindsOf(outcome).includes(kind)),
    ),
  )
  console.log(markdownTable([['Outcome', ...names, 'First seeds'], ...statuses, ...faults]))
  const slowest = outcomes.toSorted((a, b) => b.seconds - a.seconds).slice(0, 8)
  console.log(
    `Slowest: ${slowest.map(({ seed, backend, seconds }) => `${seed} (${backend}, ${seconds.toFixed(1)} s)`).join(', ')}.`,
  )
}
