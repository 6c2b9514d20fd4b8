// Writes the playground as static files, for any web server: node examples/playground/build.js [FOLDER]
import { resolve } from 'node:path'
import { build } from 'esbuild'
import { settings } from './settings.js'

const outdir = resolve(process.argv[2] ?? 'out/playground')
await build({ ...settings, outdir })
console.log(outdir)
