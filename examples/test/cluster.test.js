// The Python example, straight through, killed and resumed, and on a queue whose workers and Redis fail.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest'

const BIN = fileURLToPath(new URL('../../packages/majorant/dist/bin.js', import.meta.url))
const cwd = fileURLToPath(new URL('../simulator', import.meta.url))
const scratch = mkdtempSync(join(tmpdir(), 'majorant-cluster-'))
const has = (program) => process.platform !== 'win32' && !spawnSync(program, ['--version']).error
const PASSWORD = 'hush-hush'
const SIMULATOR = ['--simulator', 'python3 -S tube.py']
// Far longer than a call that does not hang, even on a busy machine.
const FRONT = ['front', 'tube.yaml', '--json', '--max-evaluations', '32', '--call-seconds', '6', '--workers', '8']
const SLOW = { timeout: 180_000 }

const children = new Set()
afterEach(() => {
  for (const child of children) child.kill('SIGKILL')
})
afterAll(() => rmSync(scratch, { recursive: true }))

function start(program, args) {
  const child = Object.assign(spawn(program, args, { cwd }), { out: '', err: '' })
  children.add(child)
  child.stdout.on('data', (text) => Object.assign(child, { out: child.out + text }))
  child.stderr.on('data', (text) => Object.assign(child, { err: child.err + text }))
  return Object.assign(child, { ended: once(child, 'close') })
}
const majorant = (...args) => start(process.execPath, [BIN, ...args])
const until = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 })
const linesOf = (file) => (existsSync(file) ? readFileSync(file, 'utf8').split('\n').length - 1 : 0)

async function frontOf(child) {
  await child.ended
  expect(child.out, child.err).not.toBe('')
  const { status, points, calls } = JSON.parse(child.out)
  return { status, points, calls }
}

describe.skipIf(!has('python3'))('the tubular mast', () => {
  let straight
  beforeAll(async () => {
    straight = await frontOf(majorant(...FRONT, ...SIMULATOR))
  }, SLOW.timeout)

  test('crashes and hangs, is never called outside its formulas, and has a front', () => {
    const errors = straight.calls.map(({ error }) => error).join()
    expect([errors, errors]).toEqual([expect.stringMatching(/too narrow/), expect.stringMatching(/limit of 6 seconds/)])
    expect(straight.calls.filter(({ x }) => x.top > x.base + 1e-9 || x.base / x.wall > 90 + 1e-9)).toEqual([])
    expect(straight.points.length).toBeGreaterThan(9)
  })

  test('gives the same front when it is killed and resumed', SLOW, async () => {
    const journal = join(scratch, 'killed.jsonl')
    const killed = majorant(...FRONT, ...SIMULATOR, '--journal', journal)
    await until(() => expect(linesOf(journal)).toBeGreaterThan(12))
    killed.kill('SIGKILL')
    await killed.ended
    expect(await frontOf(majorant(...FRONT, ...SIMULATOR, '--journal', journal))).toEqual(straight)
    expect(linesOf(journal)).toBe(33)
  })

  test.skipIf(!has('redis-server'))('and on a queue, though a worker is killed and Redis restarts', SLOW, async () => {
    const { queue, startRedis } = await freePort()
    const journal = join(scratch, 'queued.jsonl')
    const redis = startRedis()
    const workers = [1, 2].map(() => majorant('worker', 'tube.yaml', ...queue, ...SIMULATOR, '--workers', '4'))
    const run = majorant(...FRONT, ...queue, '--journal', journal)
    await until(() => expect(linesOf(journal)).toBeGreaterThan(10))
    for (const child of [workers[0], redis]) child.kill('SIGKILL')
    await until(() => expect(run.err).toMatch(/does not answer/))
    await redis.ended
    startRedis()
    expect(await frontOf(run)).toEqual(straight)
    workers[1].kill('SIGTERM')
    expect(await workers[1].ended).toEqual([0, null])
    expect([run.out, run.err, workers[1].err, readFileSync(journal)].join()).not.toContain(PASSWORD)
  })
})

describe.skipIf(!has('redis-server'))('a queue', () => {
  const PAIR = 'name: Pair\nvariables: { a: { min: -1, max: 2 } }\nobjectives: { f: a^2, g: (a - 1)^2 }\n'
  const [pair, other] = ['pair.yaml', 'other.yaml'].map((name) => join(scratch, name))
  writeFileSync(pair, PAIR)
  writeFileSync(other, PAIR.replace('Pair', 'Other').replace('1)', '2)'))

  test("carries a front's jobs, refuses a worker of another problem, and waits for one to join", SLOW, async () => {
    const { queue, startRedis } = await freePort()
    startRedis()
    const stranger = majorant('worker', other, ...queue)
    const run = majorant('front', pair, '--json', '--points', '9', ...queue)
    await until(() =>
      expect(run.err).toMatch(new RegExp(`worker \\S+:${stranger.pid} is refused: it has the problem 'Other'`)),
    )
    await until(() => expect(run.err).toMatch(/No worker at redis:\/\/127.0.0.1:\d+ serves 'Pair'/))
    majorant('worker', pair, ...queue)
    expect(await frontOf(run)).toEqual(await frontOf(majorant('front', pair, '--json', '--points', '9')))
  })

  test('without Redis a run says so and keeps its time limit, and a wrong password ends it', SLOW, async () => {
    const { queue, startRedis } = await freePort()
    const late = majorant('front', pair, '--json', '--max-seconds', '1', ...queue)
    expect((await frontOf(late)).status).toBe('time-limit')
    expect(JSON.parse(late.out).warnings.join()).toMatch(/Redis at redis:\/\/127.0.0.1:\d+ does not answer/)
    startRedis()
    const refused = majorant('front', pair, queue[0], queue[1].replace(PASSWORD, 'guess'))
    expect([await refused.ended, refused.err]).toEqual([[2, null], expect.stringMatching(/wants another password/)])
  })
})

/** The flag for a queue on a loopback port that nothing uses, and a way to start its server, which keeps nothing. */
async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  const settings = [
    '--port',
    String(port),
    '--bind',
    '127.0.0.1',
    '--save',
    '',
    '--dir',
    scratch,
    '--requirepass',
    PASSWORD,
  ]
  return {
    queue: ['--queue', `redis://:${PASSWORD}@127.0.0.1:${port}`],
    startRedis: () => start('redis-server', settings),
  }
}
