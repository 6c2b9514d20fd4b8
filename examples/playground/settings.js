import { examples } from './examples.js'

/** How esbuild turns the playground into static files. */
export const settings = {
  absWorkingDir: import.meta.dirname,
  entryPoints: ['index.html', 'page.js', 'page.css', 'worker.js'],
  loader: { '.html': 'copy' },
  define: { EXAMPLES_JSON: JSON.stringify(JSON.stringify(examples())) },
  bundle: true,
  minify: true,
  format: 'esm',
  splitting: true,
  external: ['node:*'],
  logLevel: 'error',
}
