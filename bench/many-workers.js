// How much faster a costly run is on many workers, as a function, as a command and through a queue: `node bench/many-workers.js`.
// The simulator sleeps, so this needs few cores, but they must be quiet. The queue needs redis-server.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { front, hypervolume, objectiveVectors, parseProblem } from 'majorant'
import { verdict } from './acceptance/folder.js'

const BIN = fileURLToPath(new URL('../packages/majorant/dist/bin.js', import.meta.url))
const CALLS = 640
const LEAST_SPEED_UPS = { 16: 12, 64: 35 }
// Loading a locale is a third of what it costs to start sleep.
process.env.LC_ALL = 'C'
const text = (value) => ({ type: 'string', default: value })
const { values } = parseArgs({ options: { workers: text('1,16,64'), places: text('function,xargs,local,queue') } })

// Fonseca and Fleming's problem, whose front is a = b = c between −1/√3 and 1/√3. The simulator hands its input back,
// so that it starts no program but the shell and sleep.
const PROBLEM = `
variables: { a: { min: -1, max: 2 }, b: { min: -1, max: 2 }, c: { min: -1, max: 2 } }
outputs: [p, q, r]
define: { s: 3^-0.5 }
objectives:
  f: 1 - exp(-(p - s)^2 - (q - s)^2 - (r - s)^2)
  g: 1 - exp(-(p + s)^2 - (q + s)^2 - (r + s)^2)
`
const ECHO = `IFS=':,}' read -r _ p _ q _ r _; echo "{\\"p\\": $p, \\"q\\": $q, \\"r\\": $r}"`
const SIMULATOR = ['--simulator', `${ECHO}; exec sleep 0.2`]
const trueFront = Array.from({ length: 2001 }, (_, k) =>
  [k, 2000 - k].map((steps) => 1 - Math.exp(-((steps / 1000) ** 2))),
)

const cwd = mkdtempSync(join(tmpdir(), 'majorant-workers-'))
writeFileSync(join(cwd, 'problem.yaml'), PROBLEM)
const majorant = (args, stdio) => spawn(process.execPath, [BIN, ...args], { cwd, stdio })

/** The whole command's wall time, with its start. */
async function timeFront(workers, flags) {
  const started = performance.now()
  const args = [
    'front',
    'problem.yaml',
    '--json',
    '--max-evaluations',
    CALLS,
    '--workers',
    workers,
    '--max-seconds',
    600,
  ]
  const child = majorant([...args, ...flags], ['ignore', 'pipe', 'ignore'])
  const [chunks] = await Promise.all([child.stdout.toArray(), once(child, 'exit')])
  return measured(JSON.parse(chunks.join('')), started)
}

/** The simulator as a function in this process, which leaves out the cost of starting programs. */
async function timeFunction(concurrency) {
  const started = performance.now()
  const simulator = ({ a, b, c }) => sleep(200, { p: a, q: b, r: c })
  return measured(await front(parseProblem(PROBLEM), { simulator, concurrency, maxEvaluations: CALLS }), started)
}

function measured(result, started) {
  const seconds = (performance.now() - started) / 1000
  if (result.evaluations !== CALLS) throw new Error(result.message)
  return { seconds, ratio: hypervolume(objectiveVectors(result), [1.1, 1.1]) / hypervolume(trueFront, [1.1, 1.1]) }
}

/** One worker process for every 16 calls at once, started beforehand, as a cluster's would be. */
async function timeOnQueue(workers) {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  const redis = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', ''], { cwd, stdio: 'ignore' })
  const queue = ['--queue', `redis://127.0.0.1:${port}`]
  const count = Math.ceil(workers / 16)
  const args = ['worker', 'problem.yaml', ...queue, ...SIMULATOR, '--workers', Math.ceil(workers / count)]
  const servers = Array.from({ length: count }, () => majorant(args, ['ignore', 'ignore', 'pipe']))
  try {
    await Promise.all(servers.map(({ stderr }) => once(stderr, 'data')))
    await sleep(1000)
    return await timeFront(workers, queue)
  } finally {
    for (const child of [...servers, redis]) child.kill('SIGKILL')
  }
}

/** The same command as often with no optimiser, which shows how fast this machine can start it. */
async function timeXargs(workers) {
  const started = performance.now()
  const child = spawn('xargs', ['-n', 1, '-P', workers, 'sh', '-c', SIMULATOR[1]], {
    stdio: ['pipe', 'ignore', 'inherit'],
  })
  child.stdin.end('call\n'.repeat(CALLS))
  await once(child, 'exit')
  return { seconds: (performance.now() - started) / 1000 }
}

const PLACES = {
  function: timeFunction,
  xargs: timeXargs,
  local: (workers) => timeFront(workers, SIMULATOR),
  queue: timeOnQueue,
}
for (const place of values.places.split(',')) {
  // Without a run on one worker, its sleep alone stands for it, which can only lower the speed-ups.
  let alone = 0.2 * CALLS
  for (const workers of values.workers.split(',').map(Number)) {
    const { seconds, ratio } = await PLACES[place](workers)
    if (workers === 1) alone = seconds
    const line = `${place}, ${workers} at once: ${seconds.toFixed(1)} s, ${(alone / seconds).toFixed(1)} times as fast as one`
    if (ratio === undefined) console.log(`     ${line}`)
    else verdict(alone / seconds >= (LEAST_SPEED_UPS[workers] ?? 0), `${line}, hypervolume ratio ${ratio.toFixed(4)}`)
  }
}
rmSync(cwd, { recursive: true })
