import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, onTestFinished, test } from 'vitest'
import { inChromium } from './chromium.js'

const EXAMPLES = join(import.meta.dirname, '..')

const PROGRAM = `
import { native } from '@majorant/backend-native'
import { compare, parseProblem } from 'majorant'
const text = 'variables: { a: {}, b: {} }\\nobjectives: { f: (a - 3)^2 + (b - 4)^2 }\\nconstraints: { disc: a^2 + b^2 <= 1 }'
globalThis.outcome = compare(parseProblem(text)).then((results) => ({ results, kernels: native().kernels }))
`

inChromium('the library', (newPage) => {
  test('bundles, and solves on each of the four backends', async () => {
    const options = { bundle: true, format: 'esm', external: ['node:*'], write: false, logLevel: 'error' }
    const { outputFiles } = await build({ ...options, stdin: { contents: PROGRAM, resolveDir: EXAMPLES } })
    const wasm = createRequire(join(EXAMPLES, '../packages/backend-highs/package.json')).resolve('highs/runtime')
    const files = {
      '/': { contentType: 'text/html', body: '<script type="module" src="app.js"></script>' },
      '/app.js': { contentType: 'text/javascript', body: outputFiles[0].text },
      '/highs.wasm': { contentType: 'application/wasm', path: wasm },
    }
    const page = await newPage()
    await page.route('**', (route) => route.fulfill(files[new URL(route.request().url()).pathname] ?? { status: 404 }))
    await page.goto('http://localhost/')
    const { results, kernels } = await page.evaluate('globalThis.outcome')
    const x = { a: expect.closeTo(0.6, 6), b: expect.closeTo(0.8, 6) }
    expect(results).toMatchObject(
      ['native', 'osqp', 'quadprog', 'highs'].map((backend) => ({ backend, status: 'converged', x })),
    )
    expect(kernels).toBe('simd')
  })

  test('the playground draws a front from a worker, and shows an error in place', async () => {
    const server = spawn(process.execPath, [join(EXAMPLES, 'playground/serve.js')])
    onTestFinished(() => server.kill())
    const [address] = await once(server.stdout, 'data')
    const page = await newPage()
    await page.goto(String(address).trim())
    await page.getByText('Found 100 feasible points').waitFor()
    expect(await page.locator('#plot circle').count()).toBe(100)
    await page.fill('#problem', 'variables: { width: {} }\nobjectives: { f: 2*widht }')
    await page.getByText('Did you mean').waitFor()
    expect(await page.textContent('#error')).toContain(
      `objectives: { f: 2*widht }\n${' '.repeat(19)}^\nUnknown name 'widht'`,
    )
  })
})
