import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'

const BIN = join(import.meta.dirname, '../dist/bin.js')
const cwd = mkdtempSync(join(tmpdir(), 'majorant-modules-'))
afterAll(() => rmSync(cwd, { recursive: true }))

const problem = (body, before = '') =>
  `${before}\nexport default { objectives: { cost: ([x]) => { ${body}; return x * x }, far: ([x]) => (x + 1) ** 2 }, lower: [-5], upper: [5], start: [4] }`
const inWorker = "import { isMainThread } from 'node:worker_threads'"
const FILES = {
  'null.mjs': 'throw null',
  'syntax.mjs': 'const a = 1\nconst b = ;',
  'never.mjs': 'await new Promise(() => {})',
  'never-later.mjs': problem('return new Promise(() => {})'),
  'exits.mjs': problem('process.exit(0)'),
  'stray.mjs': problem('return new Promise(() => setTimeout(() => { throw new Error("lost") }))'),
  'worker-exits.mjs': problem('if (!isMainThread) process.exit(3)', inWorker),
  'worker-throws.mjs': problem('', `${inWorker}\nif (!isMainThread) throw new Error('no licence')`),
  'years.mjs': 'export default { objectives: { 2030: ([x]) => x, 2020: ([x]) => -x }, lower: [0], upper: [1] }',
  'timer.mjs': problem('', 'setInterval(() => {}, 1000)'),
  'at-start.mjs': problem("throw new Error('no mesh')"),
  'later.mjs': problem("if (x < 1) throw new Error('no mesh')"),
  'blocks.mjs': problem(
    "if (!seen) { seen = true; for (const _ of [1, 2]) process.kill(process.pid, 'SIGINT') }; return new Promise((resume) => setTimeout(resume, 50, x))",
    'let seen',
  ),
  'argv.mjs': `const centre = process.argv.includes('--seed') && process.argv[1].endsWith('bin.js') ? 3 : 1
export default { objectives: [([x]) => x * x, ([x]) => (x - centre) ** 2], lower: [-5], upper: [5] }`,
  'moves.mjs': `import { readFileSync } from 'node:fs'
process.chdir('inner')
const centre = Number(readFileSync('centre.txt', 'utf8'))
export default { objectives: [([x]) => x * x, ([x]) => (x - centre) ** 2], lower: [-5], upper: [5] }`,
  'inner/centre.txt': '3',
  'start.json': '[1]',
  'farewell.mjs': problem(
    "if (!isMainThread) console.log('call', ++calls)",
    `${inWorker}\nlet calls = 0\nif (!isMainThread) process.on('exit', () => console.error('made', calls))`,
  ),
  'nan.yaml': 'variables: { x: { min: -2, max: -1 } }\nobjectives: { a: log(x), b: 2*x }',
  'log.yaml': 'variables: { x: {} }\nobjectives: { a: -log(x - 5) }',
  'data.yaml':
    'parameters: { c: { file: c.csv } }\nvariables: { x: { size: 2 } }\nobjectives: { a: norm(x - c), b: norm(x) }',
  'c.csv': '1\n2\n',
}
mkdirSync(join(cwd, 'inner'))
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text)

const run = (line) => spawnSync(process.execPath, [BIN, ...line.split(' ')], { cwd, encoding: 'utf8', timeout: 60_000 })

test.each([
  ['solve null.mjs', /null.mjs: .* it threw null/],
  ['solve syntax.mjs', /syntax.mjs:2:11: .* Unexpected token/],
  ['solve never.mjs', /never.mjs: .* never settles/],
  ['solve never-later.mjs', /never settles/],
  ['solve exits.mjs', /instead of calling process.exit/],
  ['solve stray.mjs', /threw outside .* lost/],
  ['front worker-exits.mjs --workers 2', /worker-exits.mjs: A worker thread failed: .* process.exit/],
  ['front worker-throws.mjs --workers 2', /A worker thread failed: .* no licence/],
  ['solve years.mjs --goals 0.2,1', /by name, as in 2020=1/],
  ['solve data.yaml --out c.csv', /would replace/],
  ['front data.yaml --out ./c.csv', /would replace/],
  ['compare data.yaml --report c.csv', /would replace/],
])('one line says what is wrong: %s', (line, message) => {
  const { status, stdout, stderr } = run(`${line} --json`)
  expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) })
  expect(stderr.trim()).not.toContain('\n')
  expect(readFileSync(join(cwd, 'c.csv'), 'utf8')).toBe(FILES['c.csv'])
})

test("a module's open timer does not keep the command from ending", () => {
  const { status, stdout } = run('solve timer.mjs --json')
  expect([status, JSON.parse(stdout).status]).toEqual([0, 'converged'])
})

test('a function that throws still gives JSON', () => {
  const { status, stdout } = run('solve at-start.mjs --json')
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { status: 'function-error', x: [4], objectives: { cost: null } },
  ])
  expect(JSON.parse(run('front at-start.mjs --json').stdout)).toMatchObject({ status: 'function-error', points: [] })
  expect(JSON.parse(run('compare later.mjs --json').stdout)).toMatchObject(
    Array(4).fill({ status: 'function-error', objectives: { cost: expect.any(Number) } }),
  )
})

test('check fails a function that has no value, and names it', () => {
  expect(run('check nan.yaml')).toMatchObject({ status: 1, stdout: expect.stringMatching(/\na: It is NaN/) })
  expect(run('check at-start.mjs')).toMatchObject({ status: 1, stdout: expect.stringMatching(/cost threw at/) })
  expect(run('check later.mjs').stdout).toMatch(/cost threw at/)
  expect(run('check log.yaml').status).toBe(0)
})

test('a CSV file at the size limit is read within a small heap', () => {
  writeFileSync(join(cwd, 'big.csv'), '0.123456,0.2345,0.3456,0.4567,0.5678\r\n'.repeat(990_000))
  writeFileSync(
    join(cwd, 'big.yaml'),
    'parameters: { A: { file: big.csv } }\nvariables: { x: { min: 0 } }\nobjectives: { f: "A[1, 1]*x" }',
  )
  expect(spawnSync(process.execPath, ['--max-old-space-size=512', BIN, 'solve', 'big.yaml'], { cwd }).status).toBe(0)
}, 120_000)

test('two interrupts during one computation end the process', async () => {
  const child = spawn(process.execPath, [BIN, 'compare', 'blocks.mjs'], { cwd, stdio: 'ignore' })
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT'])
})

test.each(['argv.mjs', 'moves.mjs'])(
  '%s is the same problem on a worker, and files stay where they were named',
  (file) => {
    const { stderr, status } = run(
      `front ${file} --points 4 --seed 1 --workers 2 --start start.json --out ${file}.json`,
    )
    expect(status, stderr).toBe(0)
    expect(JSON.parse(readFileSync(join(cwd, `${file}.json`), 'utf8')).points.at(-1).x).toEqual([expect.closeTo(3, 5)])
    expect(run(`front ${file} --points 4 --from ${file}.json`).status).toBe(0)
  },
)

test("closing the pool runs the workers' exit handlers, and loses none of their output", () => {
  const { stderr } = run('front farewell.mjs --points 4 --workers 2 --json')
  const made = [...stderr.matchAll(/^made (\d+)/gm)].reduce((sum, [, calls]) => sum + Number(calls), 0)
  expect(made).toBeGreaterThan(0)
  expect(stderr.match(/^call /gm)).toHaveLength(made)
})
