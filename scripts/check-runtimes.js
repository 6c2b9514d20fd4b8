// Runs the packed command and library on other releases of Node, which must print nothing on standard error.
// Usage: node scripts/check-runtimes.js [--tarballs FOLDER] [VERSION | this]...
// A version is fetched from npm's node-linux-* packages. Without --tarballs, the built packages are packed.
import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { BACKENDS, checkCommand, newProject, runQuietly, scratch } from './installed.js'
import { pack, run } from './workspace.js'

/** The oldest that is supported, one whose V8 takes the bytecode of a later Node 20 and crashes, and the later lines. */
const VERSIONS = ['20.0.0', '20.19.0', '22', '24']

const { values, positionals } = parseArgs({ options: { tarballs: { type: 'string' } }, allowPositionals: true })
const tarballs = values.tarballs
  ? readdirSync(values.tarballs).map((name) => resolve(values.tarballs, name))
  : Object.values(pack(scratch))
const project = newProject(tarballs)
assert.match(run('npm', ['exec', '--no', '--', 'majorant', '--version'], project), /^\d+\.\d+\.\d+/)

for (const version of positionals.length > 0 ? positionals : VERSIONS) {
  const node = version === 'this' ? process.execPath : fetchNode(version)
  checkCommand(project, BACKENDS, node)
  assert.equal(runQuietly(node, ['library.mjs'], project).trim(), BACKENDS.map(() => 'converged').join(' '))
  console.log(`ok   Node ${runQuietly(node, ['--version']).trim()}`)
}

function fetchNode(version) {
  assert(process.platform === 'linux', 'Versions are fetched only on Linux. Install one, and give "this".')
  const name = `node-linux-${process.arch}`
  return join(newProject([`${name}@${version}`]), 'node_modules', name, 'bin', 'node')
}
