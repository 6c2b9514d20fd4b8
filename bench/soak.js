// Seeded random problems on all four backends, judged without trusting the library. Ctrl-C ends it early.
import { appendFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { Piscina } from 'piscina'
import { cpuStopwatch, refuse, wholeNumber } from './acceptance/folder.js'
import { backends } from './backends.js'
import { caseOf, forms, kinds, labelsOf, seedsOf } from './soak/cases.js'
import { summaryOf } from './soak/summary.js'

/** Of CPU time, so that a busy machine makes no false alarm. */
const HANG_SECONDS = 60
/** Compiled code and the engines' memories reach their sizes in the first few thousand cases. */
const WARM_UP_CASES = 2000
const MOST_GROWTH_MEGABYTES = 20
const CHOICES = { kind: kinds, form: forms, backend: backends.map(({ name }) => name) }
const USAGE = `Usage: node bench/soak.js [--count N] [--from SEED] [--kind K] [--form F] [--backend B] [--seconds S] [--log FILE]
       node bench/soak.js --seed SEED [--backend B] [--file]

  --kind     only the seeds of one of: ${kinds.join(', ')}
  --form     only the seeds given as one of: ${forms.join(', ')}
  --backend  solve every case on one of: ${CHOICES.backend.join(', ')}
  --seconds  abort a run after so much CPU time (default 2, and ten times as much for a large case)
  --log      append each outcome to a file, as a line of JSON
  --seed     print one case's outcome in full, or with --file its problem file`

const options = readOptions()
const seeds = options.seed
  ? [wholeNumber(options, 'seed', 0)]
  : seedsOf({ ...options, first: wholeNumber(options, 'from', 0), count: wholeNumber(options, 'count') })
if (options.file) console.log(caseOf(seeds[0]).file ?? refuse(`Seed ${seeds[0]} is not given as formulas.`))
else await soak()

function readOptions() {
  const text = { type: 'string' }
  const flags = {
    count: { ...text, default: '30000' },
    from: { ...text, default: '1' },
    seconds: { ...text, default: '2' },
    file: { type: 'boolean' },
  }
  try {
    const { values } = parseArgs({
      options: { ...flags, seed: text, kind: text, form: text, backend: text, log: text },
    })
    for (const [key, names] of Object.entries(CHOICES))
      if (key in values && !names.includes(values[key])) throw new Error(`There is no ${key} '${values[key]}'.`)
    return values
  } catch (error) {
    refuse(`${error.message}\n\n${USAGE}`)
  }
}

async function soak() {
  // A worker can be stopped in the middle of an endless loop.
  const worker = new Piscina({
    filename: new URL('soak/worker.js', import.meta.url).href,
    minThreads: 1,
    maxThreads: 1,
  })
  const outcomes = []
  const memory = []
  let isInterrupted = false
  process.once('SIGINT', () => {
    isInterrupted = true
  })
  for (const seed of seeds) {
    if (isInterrupted) break
    const done = outcomes.push(await outcomeOf(worker, seed))
    if (options.log) appendFileSync(options.log, `${JSON.stringify(outcomes.at(-1))}\n`)
    if (process.stderr.isTTY) process.stderr.write(`${done} of ${seeds.length}\r`)
    if (done % Math.max(WARM_UP_CASES, Math.floor(seeds.length / 5)) === 0)
      memory.push(await worker.run(null, { name: 'megabytesInUse' }))
  }
  await worker.destroy()

  if (options.seed) console.dir(outcomes[0], { depth: null })
  else console.log(summaryOf(outcomes))
  const faulty = outcomes.filter(({ faults }) => faults.length > 0)
  const hasGrown = memory.at(-1) - memory[0] > MOST_GROWTH_MEGABYTES
  console.log(`${faulty.length} of ${outcomes.length} cases broke a promise.`)
  if (memory.length > 1) console.log(`Memory, in MB: ${memory.map(Math.round).join(', ')}.`)
  if (hasGrown) console.log(`Memory grew by more than ${MOST_GROWTH_MEGABYTES} MB.`)
  if (isInterrupted) console.log(`Interrupted before all ${seeds.length} cases had run.`)
  process.exitCode = faulty.length > 0 || hasGrown || isInterrupted ? 1 : 0
}

async function outcomeOf(worker, seed) {
  const { kind, backend } = { ...labelsOf(seed), ...options }
  const allowed = options.seed ? Infinity : wholeNumber(options, 'seconds') * (kind === 'large' ? 10 : 1)
  const seconds = cpuStopwatch()
  const hang = new AbortController()
  // A promise that never settles uses no CPU time, so the clock has a far limit too.
  const deadline = Date.now() + 10_000 * HANG_SECONDS
  const watch = setInterval(() => (seconds() > HANG_SECONDS || Date.now() > deadline) && hang.abort(), 1000)
  const outcome = await worker
    .run({ seed, backend, seconds: allowed }, { name: 'runTrial', signal: hang.signal })
    .catch((error) => ({
      ...labelsOf(seed),
      backend,
      status: 'no result',
      faults: [[hang.signal.aborted ? 'hang' : 'crash', error.stack]],
    }))
  clearInterval(watch)
  return { ...outcome, seconds: seconds() }
}
