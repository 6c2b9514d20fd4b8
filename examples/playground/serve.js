// Bundles the playground and serves it on this machine: node examples/playground/serve.js [PORT]
import { context } from 'esbuild'

const bundler = await context({
  absWorkingDir: import.meta.dirname,
  entryPoints: ['page.js', 'worker.js'],
  bundle: true,
  format: 'esm',
  splitting: true,
  external: ['node:*'],
  outdir: '.',
  allowOverwrite: true,
  write: false,
  logLevel: 'error',
})
const { port } = await bundler.serve({ host: '127.0.0.1', port: Number(process.argv[2] ?? 0), servedir: '.' })
console.log(`http://127.0.0.1:${port}/`)
