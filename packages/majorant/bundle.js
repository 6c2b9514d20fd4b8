// Bundles the command, its worker and the report page into dist/command, with the licences of what they hold.
import { execFileSync } from 'node:child_process'
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises'
import { builtinModules } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'

const { peerDependencies } = JSON.parse(await readFile('package.json', 'utf8'))
const outdir = 'dist/command'
await rm(outdir, { recursive: true, force: true })
await mkdir(outdir, { recursive: true })
const common = { bundle: true, outdir, entryNames: '[name]', metafile: true, logLevel: 'warning' }
const forNode = {
  ...common,
  // Not 'node', which would pick the CommonJS build of yaml, from which nothing can be left out.
  platform: 'neutral',
  mainFields: ['module', 'main'],
  target: 'node20',
  minify: true,
  external: ['node:*', ...builtinModules, 'piscina', 'read-excel-file', 'fflate', ...Object.keys(peerDependencies)],
}
/** As text, the kernels would be read with the source and again with the bytecode, and then decoded. */
const kernelsAsFile = {
  name: 'kernels as a file',
  setup({ onLoad }) {
    onLoad({ filter: /kernels[\\/]dist[\\/]binary\.js$/ }, async ({ path }) => {
      await writeFile(join(outdir, 'kernels.wasm'), (await import(pathToFileURL(path))).binary())
      const read = "readFileSync(new URL('kernels.wasm', import.meta.url))"
      return { contents: `import { readFileSync } from 'node:fs'; export const binary = () => ${read}` }
    })
  },
}
const results = await Promise.all([
  build({
    ...forNode,
    entryPoints: ['src/cli/main.ts'],
    format: 'iife',
    globalName: 'command',
    plugins: [kernelsAsFile],
    define: { 'import.meta.url': 'bundleUrl' },
  }),
  build({
    ...forNode,
    entryPoints: ['src/workers/worker.ts'],
    format: 'esm',
    banner: { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" },
  }),
  // Node starts a CommonJS file sooner than it loads its machinery for modules.
  build({
    ...forNode,
    entryPoints: ['src/bin.ts'],
    outdir: 'dist',
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    define: { 'import.meta.url': 'ownUrl' },
    banner: { js: "const ownUrl = require('node:url').pathToFileURL(__filename).href;" },
  }),
  build({ ...common, entryPoints: ['page/page.ts', 'page/page.css'], minify: true }),
])

// src/launch.ts runs the command as a script, which has no imports of its own and is read one byte to a character.
const main = join(outdir, 'main.js')
const body = (await readFile(main, 'utf8'))
  .replace(/\bimport\(/g, 'importModule(')
  .replace(/[^\0-\x7f]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`)
await writeFile(main, `(function (require, importModule, bundleUrl) {${body}\nreturn command })`)
execFileSync(process.execPath, ['warm-up.js'], { stdio: ['ignore', 'ignore', 'inherit'] })

const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs))
const folders = new Set(inputs.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]).filter(Boolean))
const notices = []
for (const folder of [...folders].sort()) {
  const licence = (await readdir(folder)).find((name) => /^licen[cs]e/i.test(name))
  if (licence)
    notices.push(`${folder.replace(/^.*node_modules\//, '')}\n\n${await readFile(join(folder, licence), 'utf8')}`)
}
await writeFile(join(outdir, 'LICENSES.txt'), notices.join('\n\n'))
