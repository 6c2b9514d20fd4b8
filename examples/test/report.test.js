import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { expectGoodLayout, inChromium } from './chromium.js'
import { curve, sphere, trajectory } from './fronts.js'

const BIN = join(import.meta.dirname, '../../packages/majorant/dist/bin.js')
const MARKUP = '</script><img src=x onerror="document.title=1">'
const folder = mkdtempSync(join(tmpdir(), 'majorant-report-'))
afterAll(() => rmSync(folder, { recursive: true }))

/** Status 1 is a run that ended at a limit, which has a report too. */
function majorant(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], { cwd: folder, encoding: 'utf8' })
  expect([0, 1], stderr).toContain(status)
  return stdout
}

inChromium('a report', (newPage) => {
  let page
  const troubles = []
  beforeAll(async () => {
    page = await newPage()
    page.on('pageerror', (error) => troubles.push(error))
    page.on('console', (message) => troubles.push(message.text()))
    page.on('request', (request) => request.url().startsWith('file:') || troubles.push(request.url()))
  })
  afterEach(async () => expect([troubles.splice(0), await page.locator('img').count()]).toEqual([[], 0]))

  async function open(command, input, ...flags) {
    writeFileSync(join(folder, 'input.json'), JSON.stringify(input))
    rmSync(join(folder, 'report.html'), { force: true })
    majorant(command, 'input.json', '--report', 'report.html', ...flags)
    await page.goto(pathToFileURL(join(folder, 'report.html')).href)
  }
  const texts = (selector) => page.locator(selector).allTextContents()
  const numbers = async (selector) => (await texts(selector)).map(Number)
  const count = (selector) => page.locator(selector).count()
  const listed = (column) => numbers(`.list td:nth-child(${column + 1})`)
  const box = (name) => page.getByRole('spinbutton', { name })
  const centreOf = async (locator) => {
    await locator.scrollIntoViewIfNeeded()
    const { x, y, width, height } = await locator.boundingBox()
    return [x + width / 2, y + height / 2]
  }
  async function drag(from, to) {
    await page.mouse.move(...from)
    await page.mouse.down()
    await page.mouse.move(...to)
    await page.mouse.up()
  }
  const problem = (objectives) => ({
    name: MARKUP,
    variables: { a: { min: 0, max: 1 }, b: { min: 0, max: 1 } },
    objectives,
    constraints: { [MARKUP]: 'a + b >= 1' },
  })

  test('shows the clicked design and what a step costs there, and downloads the selection', async () => {
    await open('front', problem({ '=cost': '4*a^2', gain: { maximize: '-b^2' } }), '--points', '11')
    expect(await page.title()).toBe(MARKUP)
    const [x, y] = await centreOf(page.locator('.scatter .designs circle').nth(2))
    await page.mouse.click(x, y)
    expect(await page.textContent('.summary')).toMatch(/^Design 3\b/)

    // On a + b = 1, d(cost)/d(gain) = 8a/2b, and easing the constraint saves 8a of cost.
    const [a, b] = await numbers('.variables td.number')
    const rate = /^0\.\d+(?= more gain)/.exec((await texts('.costs p'))[1])[0]
    expect((await texts('.costs p'))[1]).toBe(
      `${rate} more gain costs ${+((rate * 4 * a) / b).toPrecision(3)} of =cost here.`,
    )
    expect(await texts('.constraints td')).toEqual([MARKUP, String(+(8 * a).toPrecision(3))])
    expect(await page.textContent('.activity')).toContain(`Active in every design: ${MARKUP}`)

    await drag([x - 5, y - 5], [x + 5, y + 5])
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('text=Download')])
    const [header, row, rest] = readFileSync(await download.path(), 'utf8').split('\n')
    expect([header, rest]).toEqual([`"'=cost",gain,a,b`, ''])
    expect(row.split(',').map(Number)).toEqual([4 * a * a, -b * b, a, b].map((value) => expect.closeTo(value, 4)))
  })

  test('marks the choice of the command line, and makes the same choices', async () => {
    const front = sphere(4)
    const names = front.objectives.map(({ name }) => name)
    const numberOf = (...flags) => {
      const { objectives } = JSON.parse(majorant('choose', 'input.json', '--json', ...flags))
      return front.points.findIndex((point) => point.objectives.deflection === objectives.deflection) + 1
    }
    const flags = ['--limits', `${names[3]}=800`, '--priorities', 'deflection=3']
    await open('choose', front, ...flags)
    const first = numberOf(...flags)
    expect(await page.textContent('.summary')).toContain(`Design ${first}: chosen on the command line`)
    expect([await box(`${names[3]}: At least`).inputValue(), await listed(4)]).toEqual([
      '800',
      front.points
        .filter(({ objectives }) => objectives[names[3]] >= 800)
        .map(() => expect.toSatisfy((value) => value >= 800)),
    ])

    await box(`${names[0]}: Priority`).fill('40')
    await page.getByRole('slider', { name: 'deflection: At most' }).fill('2.5e-8')
    await box(`${names[3]}: At least`).fill('')
    const second = numberOf('--limits', 'deflection=2.5e-8', '--priorities', `deflection=3,${names[0]}=40`)
    expect(second).not.toBe(first)
    expect(await page.textContent('.summary')).toContain(`Design ${second}: your choice`)
    expect(numberOf(...(await page.textContent('code')).split(' ').slice(3))).toBe(second)
    expect(await count('.scatter .asked path')).toBe(1)

    await box('deflection: At most').fill('-1')
    expect([await page.textContent('.verdict'), await listed(1)]).toEqual(['No design meets these limits.', []])
    await page.click('text=Reset')
    expect(await page.textContent('.verdict')).toContain(`Design ${first} `)
  })

  test('has any column on any axis, sorts by any, and sets two designs side by side', async () => {
    const share = (t) => ({ oats: 4 * t, [MARKUP]: 1 - t, rice: 0 })
    await open(
      'choose',
      curve(5, (t) => ({ x: { t, eat: share(t) }, activeConstraints: t > 0.4 ? ['cap'] : [] })),
    )
    await page.getByLabel('Up', { exact: true }).selectOption({ label: 'eat[oats]' })
    await page.getByLabel('Colour').selectOption({ label: 't' })
    const dots = await page
      .locator('.scatter .designs circle')
      .evaluateAll((all) => all.map((dot) => [dot.cy.baseVal.value, dot.getAttribute('fill')]))
    const heights = dots.map(([y]) => (y - dots[0][0]) / (dots[4][0] - dots[0][0]))
    expect(heights).toEqual([0, 0.25, 0.5, 0.75, 1].map((t) => expect.closeTo(t, 5)))
    expect(new Set(dots.map(([, fill]) => fill)).size).toBe(5)

    await page.locator('.list th button', { hasText: MARKUP }).click()
    expect(await listed(0)).toEqual([5, 4, 3, 2, 1])
    await page.click('text=Pin to compare')
    await page.locator('.list tbody tr').nth(3).click()
    expect(await texts('.summary tbody td')).toEqual('cost 0.25 0.0625 -0.188 risk 0.25 0.5625 +0.313'.split(' '))
    expect(await texts('.constraints td')).toEqual(['cap', 'active', ''])
    expect(await texts('.strip-label')).toEqual(['capfrom 0.25 to 1'])
    expect([await count('.layers path'), await texts('.along .key .name')]).toEqual([2, ['oats: 1', `${MARKUP}: 0.75`]])
  })

  test.each([2, 3, 5, 9])('of %i objectives has no label on another, on a desk or a phone', async (size) => {
    await open('choose', sphere(size))
    expect(await count('.panel')).toBe(size > 2 ? (size * (size - 1)) / 2 : 0)
    await expectGoodLayout(page, [1280, 375])
    await page.click('text=Pin to compare')
    await page.getByLabel('Log scales').check()
    await page.locator('.list tbody tr').first().click()
    await expectGoodLayout(page, [320, 760, 1280])
  })

  test('of three objectives selects by a drag along an axis, and enlarges a pair', async () => {
    await open('choose', sphere(3))
    const all = await listed(2)
    const [x, y] = await centreOf(page.locator('.parallel .plot'))
    await drag([x, y], [x, y - 150])
    const middle = (Math.min(...all) + Math.max(...all)) / 2
    expect(await listed(2)).toEqual(all.filter((value) => value >= middle))
    await page.locator('.panel').last().click()
    expect(await page.textContent('.scatter .x-title')).toBe('deflection (lower is better)')
  })

  test('of three objectives takes its parallel axes in any order, and turns a box of them', async () => {
    const front = sphere(3)
    const names = front.objectives.map(({ name }) => name)
    await open('choose', front)
    await page.click('text=Choose the axes')
    const tick = (name) => page.getByRole('checkbox', { name: new RegExp(`^${name.replaceAll('_', '_ ?')}`) }).click()
    for (const name of [names[0], 'fixed', names[0], names[2]]) await tick(name)
    expect(await texts('.parallel .y-title > div')).toEqual([names[1], 'fixed', names[0]])
    await expectGoodLayout(page, [375, 1280])

    // Seen square on, the first objective runs from left to right. A quarter turn puts the second there, backwards.
    for (const [angle, name, sign] of [
      ['0', names[0], 1],
      ['90', names[1], -1],
    ]) {
      await page.getByLabel('Turn').fill(angle)
      const lefts = await page
        .locator('.cube .points circle')
        .evaluateAll((all) => all.map((dot) => dot.cx.baseVal.value))
      const shares = (values) =>
        values.toSorted((a, b) => a - b).map((value, _, all) => (value - all[0]) / (all.at(-1) - all[0]))
      const values = front.points.map(({ objectives }) => sign * objectives[name])
      expect(shares(lefts)).toEqual(shares(values).map((share) => expect.closeTo(share, 4)))
    }
  })

  test('opens from its address as it was left, unless it has been written anew', async () => {
    const front = curve(5, (t) => ({ x: { t } }))
    await open('choose', front)
    await page.click('text=Pin to compare')
    await page.getByLabel('Colour').selectOption({ label: 't' })
    await box('cost: At most').fill('0.1')
    await page.waitForURL(/0\.1%2Cnull/)
    await page.reload()
    expect(await texts('.summary th')).toEqual(['Objective', 'Pinned 3', 'Design 2', 'Change'])
    expect([await listed(0), await page.getByLabel('Colour').inputValue()]).toEqual([[1, 2], 'Variables t'])
    const bars = await page
      .locator('.summary .barred')
      .evaluateAll((all) => all.map(({ style }) => style.getPropertyValue('--share')))
    expect(bars.map(Number)).toEqual([0.75, 0.9375, 0.75, 0.4375])

    majorant('choose', 'input.json', '--report', 'report.html', '--priorities', 'risk=1')
    await page.reload()
    expect(await page.textContent('.summary')).toContain('Design 5: chosen on the command line')
  })

  test('of a long trajectory draws curves, and reaches every variable in a small page', async () => {
    await open('choose', trajectory())
    expect(await count('.along .shown path')).toBe(2)
    expect(await page.textContent('.activity')).toContain('motion (all 999)')
    expect(await count('td')).toBeLessThan(3000)
    await page.getByLabel('Find a variable').fill('speed[1000]')
    expect((await listed(3)).at(-1)).toBeCloseTo(Math.sin(999 / 80 + 1), 5)
  })

  test('of a costly run shows every call, and why some failed', async () => {
    const front = curve(5, (t) => ({ x: { t, s: 0 }, certified: t === 0 ? undefined : false }))
    const calls = [
      { x: { t: 0.5, s: 1 }, error: MARKUP },
      { x: { t: 0.1, s: 0.5 }, objectives: { cost: 0, risk: 0 }, maxViolation: 1 },
      ...front.points.map(({ x, objectives }) => ({ x, objectives, maxViolation: 0 })),
    ]
    await open('choose', { ...front, calls, warnings: [`A call failed at [${[1, 2, 4, 5].map((k) => k / 7)}].`] })
    expect(await page.textContent('.calls p')).toBe(
      "7 calls: 5 feasible, 1 infeasible, 1 failed. Not certified: 4 of the front's 5 designs.",
    )
    const marks = ['.scatter .feasible *', '.scatter .infeasible *', '.calls .failed *', '.designs [fill=white]']
    expect(await Promise.all(marks.map(count))).toEqual([5, 1, 1, 4])
    expect(await texts('.calls pre')).toEqual([MARKUP])
    await expectGoodLayout(page, [375, 1280])
  })

  test('of a costly solve shows each call', async () => {
    const simulator = `"${process.execPath}" -p "JSON.stringify({ y: (JSON.parse(fs.readFileSync(0)).a - 0.3) ** 2 })"`
    const bowl = { variables: { a: { min: 0, max: 1 } }, outputs: ['y'], objectives: { f: 'y' } }
    await open('solve', bowl, '--simulator', simulator, '--max-evaluations', '6')
    expect([await page.textContent('.calls p'), await count('.calls .feasible *')]).toEqual([
      '6 calls: 6 feasible, 0 infeasible, 0 failed.',
      6,
    ])
  })

  test('of many starts lists the local optima', async () => {
    const wells = { variables: { a: { min: -2, max: 2 } }, objectives: { f: 'min((a - 1)^2, (a + 1)^2 + 0.5) + 1' } }
    await open('solve', wells, '--starts', '8')
    expect(await numbers('table:has-text("Local optimum") td:nth-child(2)')).toEqual([1, 1.5])
  })

  test.each([
    ['solve', 'Active constraint'],
    ['compare', 'nativeosqpquadproghighs'],
  ])('of %s shows convergence', async (command, text) => {
    await open(command, problem({ f: 'exp(a) + exp(b)' }))
    expect(await count('.charts svg')).toBe(2)
    expect(await page.textContent('main')).toContain(text)
    await expectGoodLayout(page, [375, 1280])
  })
})
