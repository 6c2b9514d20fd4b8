// Bundles the command, its worker and the report page into dist/command, with the licences of what they hold.
import { readdir, readFile, rm, writeFile } from 'node:fs/promises'
import { builtinModules } from 'node:module'
import { join } from 'node:path'
import { build } from 'esbuild'

const outdir = 'dist/command'
await rm(outdir, { recursive: true, force: true })
const common = { bundle: true, outdir, entryNames: '[name]', metafile: true, logLevel: 'warning', charset: 'utf8' }
const results = await Promise.all([
  build({
    ...common,
    entryPoints: ['src/cli/main.ts', 'src/workers/worker.ts'],
    // Not 'node', which would pick the CommonJS build of yaml, from which nothing can be left out.
    platform: 'neutral',
    mainFields: ['module', 'main'],
    format: 'esm',
    target: 'node20',
    splitting: true,
    minifyWhitespace: true,
    external: [
      'node:*',
      ...builtinModules,
      'piscina',
      '@majorant/backend-osqp',
      '@majorant/backend-quadprog',
      '@majorant/backend-highs',
    ],
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    },
  }),
  build({ ...common, entryPoints: ['page/page.ts', 'page/page.css'], minify: true, charset: 'ascii' }),
])

const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs))
const folders = new Set(inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]).filter(Boolean))
const notices = []
for (const folder of [...folders].sort()) {
  const licence = (await readdir(folder)).find((name) => /^licen[cs]e/i.test(name))
  if (licence)
    notices.push(`${folder.replace(/^.*node_modules\//, '')}\n\n${await readFile(join(folder, licence), 'utf8')}`)
}
await writeFile(join(outdir, 'LICENSES.txt'), notices.join('\n\n'))
