// Makes a user's project outside the checkout, and uses the packages that are installed in it.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { npmInstall, ROOT, readManifest } from './workspace.js'

export const BACKENDS = ['native', 'osqp', 'quadprog', 'highs']

export const scratch = mkdtempSync(join(tmpdir(), 'majorant-installs-'))
process.on('exit', () => rmSync(scratch, { recursive: true }))

export function newProject(specs) {
  const project = mkdtempSync(join(scratch, 'project-'))
  cpSync(join(ROOT, 'scripts', 'user-project'), project, { recursive: true })
  npmInstall(project, specs)
  return project
}

/** Runs a script, which must exit as expected and print nothing on standard error but its progress and the files that it wrote. */
export function runQuietly(node, args, cwd, expected = 0) {
  const { status, signal, stdout, stderr } = spawnSync(node, args, { cwd, encoding: 'utf8' })
  const outcome = { status, signal, stderr: stderr?.replace(/^(Front|Report|Calls): .*\n/gm, '') }
  assert.deepEqual(
    outcome,
    { status: expected, signal: null, stderr: '' },
    `${args.join(' ')}: ${JSON.stringify(outcome)}`,
  )
  return stdout
}

/** In disc.yaml the Pareto set is the quarter of the unit circle with a, b ≥ 0. */
export function checkCommand(project, backends, node = process.execPath) {
  const home = join(project, 'node_modules', 'majorant')
  const bin = join(home, readManifest(home).bin.majorant)
  const majorant = (line) => JSON.parse(runQuietly(node, [bin, ...line.split(' '), '--json'], project))
  const isOnCircle = ({ x }) => Math.abs(Math.hypot(x.a, x.b) - 1) < 1e-5
  assert(isOnCircle(majorant('solve disc.yaml')))
  assert(majorant('check disc.yaml').ok)

  const { points } = majorant('front disc.yaml --points 12 --workers 2 --out front.json --report front.html')
  assert(points.length === 12 && points.every(isOnCircle))
  assert.match(readFileSync(join(project, 'front.html'), 'utf8'), /Quarter circle/)
  assert(Math.abs(majorant('choose front.json --priorities up=1').x.b - 1) < 1e-5)
  assert.deepEqual(majorant('solve whole.yaml').x, { a: 3, b: 4 })
  assert(isOnCircle(majorant('solve disc.yaml --starts 3')))
  const simulator = `--simulator="${node}" simulator.mjs`
  const simulated = runQuietly(
    node,
    [bin, 'front', 'simulated.yaml', simulator, '--max-evaluations=6', '--json'],
    project,
    1,
  )
  const { calls, points: found } = JSON.parse(simulated)
  assert(
    calls.length === 6 && found.length > 0 && found.every(({ x, objectives }) => objectives.least === (x.a - 0.3) ** 2),
  )

  const results = majorant('compare disc.yaml')
  assert.deepEqual(results.map(({ backend }) => backend).sort(), backends.toSorted())
  assert(results.every(isOnCircle))
}
