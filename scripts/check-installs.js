// Installs the built packages outside the checkout, in each way that docs/install.md gives, and uses them there.
// Usage: node scripts/check-installs.js [lint] [peers] [tarballs] [backends] [git]
import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { BACKENDS, checkCommand, newProject, runQuietly, scratch } from './installed.js'
import { pack, packages, ROOT, run } from './workspace.js'

/** What must be installed only by those who ask for it. */
const OPTIONAL = ['quadprog', 'highs', 'bullmq', 'ioredis']

const tarballs = pack(scratch)
const tool = (name, args, cwd) => run(join(ROOT, 'node_modules', '.bin', name), args, cwd)

const checks = {
  lint() {
    for (const [name, tarball] of Object.entries(tarballs)) {
      const files = run('tar', ['-tzf', tarball]).split('\n')
      for (const file of ['LICENSE', 'README.md']) assert(files.includes(`package/${file}`), `${name} has no ${file}`)
      assert(!files.some((file) => file.endsWith('.tsbuildinfo')), `${name} has build info`)
      tool('publint', ['run', tarball, '--strict'])
      tool('attw', [tarball, '--profile', 'esm-only', '--no-definitely-typed'])
    }
  },

  /** Changesets takes a package to its next major version when a minor release leaves one of its peer ranges. */
  peers() {
    for (const { name, peerDependencies = {} } of packages) {
      const isCapped = (range) => range.startsWith('workspace:') && !range.startsWith('workspace:>=')
      assert(!Object.values(peerDependencies).some(isCapped), `${name} must give its peers as workspace:>=VERSION`)
    }
  },

  tarballs() {
    const project = newProject(Object.values(tarballs))
    checkCommand(project, BACKENDS)
    checkProgram(project, 'library.mts')
    checkProgram(project, 'one-backend.mts', '@majorant/', 'highs')

    const { peerDependencies } = packages.find(({ name }) => name === 'majorant')
    const required = Object.keys(tarballs).filter((name) => !(name in peerDependencies))
    const least = newProject(required.map((name) => tarballs[name]))
    checkCommand(least, ['native'])
    checkProgram(least, 'library.mts')
    checkInstalled(least, required)
    assert.throws(
      () => run('npm', ['exec', '--no', '--', 'majorant', 'solve', 'disc.yaml', '--backend', 'highs'], least),
      /not installed.*majorant-backend-highs/,
    )
  },

  backends() {
    for (const backend of BACKENDS) {
      const names = ['core', 'surrogates', 'kernels', `backend-${backend}`].map((name) => `@majorant/${name}`)
      const project = newProject(names.map((name) => tarballs[name]))
      checkProgram(project, 'one-backend.mts', '@majorant/', backend)
      checkInstalled(project, names, backend)
    }
  },

  /** This installs the last commit, not the working tree. */
  git() {
    const project = newProject([`git+${pathToFileURL(ROOT)}#${run('git', ['rev-parse', 'HEAD']).trim()}`])
    assert.match(run('npm', ['exec', '--no', '--', 'majorant', '--version'], project), /^\d+\.\d+\.\d+/)
    checkCommand(project, BACKENDS)
    checkProgram(project, 'library.mts')
    checkProgram(project, 'one-backend.mts', 'majorant/', 'highs')
  },
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(checks)) {
  assert(Object.hasOwn(checks, name), `The checks are ${Object.keys(checks).join(', ')}.`)
  checks[name]()
  console.log(`ok   ${name}`)
}

/** The project holds these of our packages and no others, and nothing optional but the engine. */
function checkInstalled(project, ours, engine) {
  const installed = JSON.parse(run('npm', ['query', ':root *'], project)).map(({ name }) => name)
  assert.deepEqual(installed.filter((name) => name in tarballs).sort(), ours.toSorted())
  assert.deepEqual(
    installed.filter((name) => OPTIONAL.includes(name) && name !== engine),
    [],
  )
}

/** Compiles a TypeScript program strictly, our declarations included, and runs it. */
function checkProgram(project, name, prefix, backend) {
  const source = readFileSync(join(project, name), 'utf8')
  const adapted = backend ? source.replaceAll('@majorant/', prefix).replaceAll('native', backend) : source
  writeFileSync(join(project, 'main.mts'), adapted)
  tool('tsc', ['main.mts', '--strict', '--module', 'nodenext', '--target', 'es2023'], project)
  runQuietly(process.execPath, ['main.mjs'], project)
}
