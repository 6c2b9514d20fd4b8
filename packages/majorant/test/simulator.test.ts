// The built command with outside simulators: failures, time limits, the journal, and the queue.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll, describe, expect, test, vi } from 'vitest'
import { front, solve } from '../src/index.js'

const BIN = fileURLToPath(new URL('../dist/bin.js', import.meta.url))
const cwd = mkdtempSync(join(tmpdir(), 'majorant-simulator-'))
afterAll(() => rmSync(cwd, { recursive: true }))
const write = (name, text) => writeFileSync(join(cwd, name), text)
const read = (name) => readFileSync(join(cwd, name), 'utf8')

const PAIR = `
variables:
  a: { min: -1, max: 2 }
outputs: [left, right]
objectives: { left: left, right: 2*right }
`
write('pair.yaml', PAIR)
const SIMULATOR = `tee -a calls.log | awk -F'[:}]' '{ print "working"; printf "{\\"left\\": %.17g, \\"right\\": %.17g}\\n\\n", $2*$2, ($2-1)*($2-1) }'`

function run(simulator, ...flags) {
  write('calls.log', '')
  const args = [BIN, 'front', 'pair.yaml', '--json', '--max-evaluations', '12', '--simulator', simulator, ...flags]
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })
  return { status, stderr, result: stdout && JSON.parse(stdout), calls: read('calls.log').split('\n').length - 1 }
}

/** A killed process that nobody has reaped yet counts as gone. */
const isAlive = (pid) => /^[^Z]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout.trim())
const until = (check) => vi.waitFor(check, { timeout: 50_000 })

describe.skipIf(process.platform === 'win32')('a command as the simulator', () => {
  test('the journal survives a torn line and other line ends, goes on with a larger budget, and is refused for another problem', () => {
    const first = run(SIMULATOR, '--journal', 'pair.jsonl')
    expect([first.status, first.calls, first.result.evaluations]).toEqual([1, 12, 12])
    expect(first.stderr).toMatch(/Calls: 12 of 12. Failed: 0. Points: \d+. Time left: 0 s./)
    for (const { x, objectives } of first.result.points) expect(objectives.right).toBeCloseTo(2 * (x.a - 1) ** 2, 12)

    write('pair.jsonl', read('pair.jsonl').replaceAll('\n', '\r').slice(0, -9))
    write('pair.yaml', `# A comment changes nothing.${PAIR}`)
    const larger = run(SIMULATOR, '--journal', 'pair.jsonl', '--max-evaluations', '15', '--workers', '3')
    expect([larger.calls, larger.result.calls.slice(0, 12)]).toEqual([4, first.result.calls])

    const kept = read('pair.jsonl')
    write('pair.yaml', PAIR.replace('2*right', '3*right'))
    const other = run(SIMULATOR, '--journal', 'pair.jsonl')
    write('pair.yaml', PAIR)
    expect([other.status, other.calls, read('pair.jsonl')]).toEqual([2, 0, kept])
    expect(other.stderr).toMatch(/pair.jsonl: This journal is of another problem/)

    appendFileSync(join(cwd, 'pair.jsonl'), '{"x":[1,\n')
    expect(run(SIMULATOR, '--journal', 'pair.jsonl').stderr).toMatch(
      /pair.jsonl:17: This line of the journal is damaged/,
    )
  })

  test('a file that is no journal is left alone', () => {
    write('notes.txt', 'keep me')
    expect([run(SIMULATOR, '--journal', 'notes.txt').status, read('notes.txt')]).toEqual([2, 'keep me'])
  })

  test.each([
    ['echo no licence >&2; exit 3', /first 8 calls failed.*status 3.*no licence/s],
    ['echo done', /no JSON object: done/],
    [`echo '{"left": 1, "rigth": 2}'`, /gave no 'right'.*rigth/],
    [`echo '{"left": NaN, "right": 2}'`, /"NaN" for 'left'/],
  ])('%s stops the run and says why', (simulator, message) => {
    const { status, result } = run(simulator)
    expect([status, result.status, result.message]).toEqual([1, 'function-error', expect.stringMatching(message)])
  })

  const HANG = 'sleep 600 & echo $! >> children; wait'

  test('a call past its limit is ended with its children', async () => {
    const { result } = run(HANG, '--call-seconds', '2', '--workers', '2', '--batch', '2')
    expect(result.message).toMatch(/ended at its limit of 2 seconds/)
    await until(() => expect(read('children').trim().split('\n').filter(isAlive)).toEqual([]))
  })

  test('no call outlives a run that is killed', async () => {
    rmSync(join(cwd, 'children'), { force: true })
    const child = spawn(process.execPath, [BIN, 'solve', 'pair.yaml', '--simulator', `sleep 1; ${HANG}`], { cwd })
    await until(() => expect(existsSync(join(cwd, 'children')) && read('children')).toMatch(/\d\n/))
    child.kill('SIGKILL')
    await once(child, 'exit')
    await until(() => expect(isAlive(read('children').trim())).toBe(false))
  })
})

test("a module's call that never returns is ended with its thread", () => {
  write(
    'spin.mjs',
    'export default { objectives: [([a]) => { while (a > 0.9); return (a - 0.2) ** 2 }], lower: [0], upper: 1, start: [1] }',
  )
  const args = [BIN, 'solve', 'spin.mjs', '--json', '--max-evaluations', '12', '--call-seconds', '0.3']
  const { x, calls } = JSON.parse(spawnSync(process.execPath, args, { cwd, encoding: 'utf8' }).stdout)
  expect([x[0], calls[0].error]).toEqual([expect.closeTo(0.2, 3), 'The call was ended at its limit of 0.3 seconds.'])
})

describe('without a budget', () => {
  test('a constraint may return a list, and is not called more for it', async () => {
    const called = []
    const limits = (x) => called.push(x.join()) && [1 - x[0], 2 - x[1]]
    const problem = { objectives: [([a, b]) => a * a + b * b], constraints: { limits }, start: [3, 4] }
    const { x, constraints } = await solve(problem, { lookAround: false })
    expect(x).toEqual([expect.closeTo(1, 5), expect.closeTo(2, 5)])
    // The slopes of the objective there.
    expect(constraints.map(({ name, multiplier }) => [name, multiplier])).toEqual([
      ['limits[1]', expect.closeTo(2, 3)],
      ['limits[2]', expect.closeTo(4, 3)],
    ])
    expect(called.filter((point) => point === '3,4').length).toBe(1)
    const { points } = await front({ ...problem, objectives: [([a]) => a, ([, b]) => b] }, { points: 3 })
    expect(points.map((point) => point.activeConstraints)).toEqual([['limits[1]', 'limits[2]']])
  })

  test('a count that is rounded inside the function does not end the solve where it started', async () => {
    const cost = ([count]) => Math.round(count) + 49 / Math.round(count)
    expect((await solve({ objectives: [cost], lower: [1], upper: 40 })).objectives).toEqual([14])
  })

  test('round-off in an equality of large terms is not taken for noise', async () => {
    const problem = {
      objectives: [([a, b]) => (a - 1) ** 2 + b * b],
      equalities: [([a, b]) => 1e3 * a + 1e3 * b - 3e3],
      start: [0, 0],
    }
    const { status, warnings } = await solve(problem)
    expect([status, warnings]).toEqual(['converged', []])
  })
})
