import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, expect, test } from 'vitest'
import { inChromium } from './chromium.js'

const BIN = join(import.meta.dirname, '../../packages/majorant/dist/bin.js')
const MARKUP = '</script><img src=x onerror="document.title=1">'
const folder = mkdtempSync(join(tmpdir(), 'majorant-report-'))
afterAll(() => rmSync(folder, { recursive: true }))

inChromium('a report', (newPage) => {
  async function open(command, objectives, ...flags) {
    const variables = { a: { min: 0, max: 1 }, b: { min: 0, max: 1 }, c: { min: 0, max: 1 } }
    writeFileSync(
      join(folder, 'problem.json'),
      JSON.stringify({ name: MARKUP, variables, objectives, constraints: { [MARKUP]: 'a + b + c >= 1' } }),
    )
    execFileSync(process.execPath, [BIN, command, 'problem.json', '--report', 'report.html', ...flags], {
      cwd: folder,
      stdio: 'pipe',
    })
    const page = await newPage()
    const troubles = []
    page.on('pageerror', (error) => troubles.push(error))
    page.on('request', (request) => request.url().startsWith('file:') || troubles.push(request.url()))
    await page.goto(pathToFileURL(join(folder, 'report.html')).href)
    expect([troubles, await page.title(), await page.locator('img').count()]).toEqual([[], MARKUP, 0])
    return page
  }

  async function drag(page, [fromX, fromY], [toX, toY]) {
    await page.mouse.move(fromX, fromY)
    await page.mouse.down()
    await page.mouse.move(toX, toY)
    await page.mouse.up()
  }

  test('of two objectives shows the clicked design, and downloads the selection', async () => {
    const page = await open('front', { '=cost': 'a^2 + 9*c', risk: 'b^2 + 9*c' }, '--points', '21')
    expect(await page.textContent('.details')).toContain('the knee')
    const first = await page.locator('.plot circle').first().boundingBox()
    await page.mouse.click(first.x + 3, first.y + 3)
    expect(await page.textContent('.details')).toMatch(/Number 1\..*b1c0Active constraints<\/script>/)

    await drag(page, [first.x - 2, first.y - 2], [first.x + 9, first.y + 9])
    expect(await page.textContent('.count')).toBe('1 of 21 designs')
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('text=Download')])
    const [header, row, rest] = readFileSync(await download.path(), 'utf8').split('\n')
    expect([header, row.split(',').map((cell) => Math.round(cell)), rest]).toEqual([
      `"'=cost",risk,a,b,c`,
      [0, 1, 0, 1, 0],
      '',
    ])
  })

  test('of three objectives has a scatter matrix, and parallel coordinates to brush', async () => {
    const page = await open('front', { f: 'a', g: 'b', h: 'c' }, '--points', '30')
    expect(await page.locator('.matrix .plot').count()).toBe(3)
    const { x, y, height } = await page.locator('.plot').first().boundingBox()
    const listed = async () => (await page.locator('.list tbody td:nth-child(2)').allTextContents()).map(Number)
    const all = await listed()
    // From above the first axis down to its middle.
    await drag(page, [x + 56, y + 30], [x + 56, y + (height + 16) / 2])
    expect(await listed()).toEqual(all.filter((value) => value >= Math.max(...all) / 2))
  })

  test.each([
    ['solve', 'Active constraint'],
    ['compare', 'nativeosqpquadproghighs'],
  ])('of %s shows convergence', async (command, text) => {
    const page = await open(command, { f: 'exp(a) + exp(b) + exp(c)' })
    expect(await page.locator('.charts svg').count()).toBe(2)
    expect(await page.textContent('main')).toContain(text)
  })
})
