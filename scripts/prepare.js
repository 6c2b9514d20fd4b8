// npm installs only the root package of a git URL. So this builds the workspace, installs its tarballs under dist/,
// and writes the files that the root's `exports` name.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { entryPoints, npmInstall, pack, packages, pnpm, ROOT } from './workspace.js'

const isRunByNpm = basename(process.env.npm_execpath ?? '').startsWith('npm')
// npm runs this while it installs the clone's own dependencies, and again when it packs the clone.
const isPacking = process.env.npm_config_local_prefix !== ROOT.slice(0, -1)

if (isRunByNpm && isPacking) {
  // Without a terminal, pnpm replaces npm's node_modules only when told that nobody can be asked.
  process.env.CI = 'true'
  pnpm('run', 'setup')
  const scratch = mkdtempSync(join(tmpdir(), 'majorant-'))
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true })
  write('package.json', '{ "type": "module" }')
  npmInstall(join(ROOT, 'dist'), ['--no-save', ...Object.values(pack(scratch))])
  rmSync(scratch, { recursive: true })

  for (const { specifier } of packages.flatMap(entryPoints)) {
    const name = specifier.replace(/^@?majorant\/?/, '') || 'index'
    for (const extension of ['js', 'd.ts']) write(`${name}.${extension}`, `export * from '${specifier}'`)
  }
}

function write(name, text) {
  const file = join(ROOT, 'dist', name)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, `${text}\n`)
}
