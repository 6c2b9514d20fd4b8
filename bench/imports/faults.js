// Biome follows the imports. Its rules are written from the table of layers, and run on a copy of the sources.
import { spawnSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const BIOME = createRequire(import.meta.url).resolve('@biomejs/biome/bin/biome')
const SOURCE_FOLDERS = ['src', 'page', 'assembly']
const PLUGINS = ['packages/surrogates/**', 'packages/generators/**', 'packages/backend-*/**']
const CORE = 'packages/core/src'

/**
 * A line for each import under `root`/packages that is part of a cycle, that takes a plugin past the public entries, or
 * that core's `layers` do not allow. Imports of types count too.
 */
export function importFaults(root, layers) {
  const parts = readdirSync(join(root, CORE))
  const nameOf = (part) => part.replace(/\.ts$/, '')
  const overrides = [
    forbid(
      PLUGINS,
      ['**/internal', '**/internal.js', '**/src/**', '**/dist/**'],
      'A plugin imports only public entries.',
    ),
    ...parts
      .filter((part) => nameOf(part) in layers)
      .map((part) => {
        const name = nameOf(part)
        const others = parts.filter((other) => other !== part && !layers[name].includes(nameOf(other)))
        const files = part === name ? `${CORE}/${part}/**` : `${CORE}/${part}`
        return forbid(
          [files],
          others.flatMap((other) => pathsTo(other, part === name)),
          `${name} may not import this.`,
        )
      }),
  ]
  return [
    ...parts.filter((part) => !(part in layers || part.endsWith('.ts'))).map((part) => `${CORE}/${part} has no layer.`),
    ...Object.keys(layers)
      .filter((name) => !parts.map(nameOf).includes(name))
      .map((name) => `The layer ${name} has no files.`),
    ...lint(root, overrides),
  ]
}

/** How a folder or file at the top of core is named from within a folder, or else from the top. */
function pathsTo(part, isFromFolder) {
  const target = part.endsWith('.ts') ? part.replace(/ts$/, 'js') : `${part}/**`
  return (isFromFolder ? ['../', '../../'] : ['./']).map((prefix) => prefix + target)
}

const forbid = (includes, group, message) => ({
  includes,
  linter: {
    rules: { style: { noRestrictedImports: { level: 'error', options: { patterns: [{ group, message }] } } } },
  },
})

function lint(root, overrides) {
  const copy = mkdtempSync(join(tmpdir(), 'majorant-imports-'))
  try {
    for (const name of readdirSync(join(root, 'packages')))
      for (const folder of SOURCE_FOLDERS.map((folder) => join('packages', name, folder)))
        if (existsSync(join(root, folder))) cpSync(join(root, folder), join(copy, folder), { recursive: true })
    const noImportCycles = { level: 'error', options: { ignoreTypes: false } }
    const linter = { includes: ['**/*.ts'], rules: { recommended: false, suspicious: { noImportCycles } } }
    writeFileSync(join(copy, 'biome.json'), JSON.stringify({ linter, overrides }))
    const flags = ['lint', '--reporter=github', '--max-diagnostics=none', '--diagnostic-level=error']
    const { status, stdout, stderr } = spawnSync(process.execPath, [BIOME, ...flags], { cwd: copy, encoding: 'utf8' })
    const faults = [...stdout.matchAll(/^::error .*?file=.*?(packages[\\/][^,]*),line=(\d+).*?::(.*)$/gm)]
    if (status !== 0 && faults.length === 0) throw new Error(`Biome did not check the imports: ${stdout}${stderr}`)
    return faults.map(([, file, line, message]) => `${file.replaceAll('\\', '/')}:${line} ${message}`).sort()
  } finally {
    rmSync(copy, { recursive: true })
  }
}
