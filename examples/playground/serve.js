// Bundles the playground and serves it on this machine: node examples/playground/serve.js [PORT]
import { context } from 'esbuild'
import { settings } from './settings.js'

const bundler = await context({ ...settings, outdir: 'out', write: false })
const { port } = await bundler.serve({ host: '127.0.0.1', port: Number(process.argv[2] ?? 0) })
console.log(`http://127.0.0.1:${port}/`)
