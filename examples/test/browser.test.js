import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, onTestFinished, test } from 'vitest'
import { expectGoodLayout, inChromium } from './chromium.js'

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

  test('runs the playground from static files: examples, tables, and errors in place', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'majorant-playground-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    execFileSync(process.execPath, [join(EXAMPLES, 'playground/build.js'), folder])
    const page = await newPage()
    const troubles = []
    page.on('pageerror', (error) => troubles.push(error))
    const pathOf = (route) => join(folder, new URL(route.request().url()).pathname.replace('/under/a/folder', ''))
    await page.context().route('**', (route) => route.fulfill({ path: pathOf(route) }))
    await page.goto('http://localhost/under/a/folder/index.html')
    const write = (text) => page.locator('.cm-content').fill(text)

    await page.getByLabel('Example').selectOption('Hot water tank')
    await page.getByRole('heading', { name: 'Hot water tank converged' }).waitFor()
    expect(await page.locator('.list th').allTextContents()).toEqual(
      'Design cost_EUR heat_loss_kWh litres diameter height foam'.split(' '),
    )
    await expectGoodLayout(page, [375, 1280])

    const problem =
      'parameters: { c: { file: data/c.csv } }\nvariables: { width: {} }\nobjectives: { f: (width - sum(c))^2 }'
    await write(problem)
    await page.getByRole('alert').getByText('c.csv').waitFor()
    await page.setInputFiles('#upload', { name: 'c.csv', mimeType: 'text/csv', buffer: Buffer.from('3\n4\n') })
    await page.getByRole('row', { name: 'width 7', exact: true }).waitFor()

    await write(problem.replace('(width', '(widht'))
    await page.getByRole('alert').getByText("Did you mean 'width'").waitFor()
    expect(await page.textContent('.cm-lintRange-error')).toBe('widht')
    await page.reload()
    await page.getByRole('alert').getByText("Did you mean 'width'").waitFor()
    expect([troubles, await page.locator('#files button').allTextContents()]).toEqual([[], ['tank.yaml', 'c.csv']])
  })
})

test('the playground is served on this machine', async () => {
  const server = spawn(process.execPath, [join(EXAMPLES, 'playground/serve.js')])
  onTestFinished(() => server.kill())
  const [address] = await once(server.stdout, 'data')
  const textOf = async (name) => (await fetch(new URL(name, String(address).trim()))).text()
  expect(await textOf('')).toContain('<title>Majorant playground</title>')
  expect((await textOf('page.js')).includes('crane-girder.yaml')).toBe(true)
})
