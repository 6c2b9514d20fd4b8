import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect } from 'vitest'
import { layoutFaults } from './layout-faults.js'

const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
)
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync)
const FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-gpu',
  '--disable-quic',
  '--disable-sync',
]

/** Tests in real Chromium. Without one on the PATH or in $CHROMIUM they are skipped; .ci/run installs it. */
export function inChromium(name, define) {
  describe.skipIf(!executablePath)(`${name}, in Chromium`, () => {
    let browser
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: FLAGS })
    }, 60_000)
    afterAll(() => browser.close())
    define(() => browser.newPage({ viewport: { width: 1280, height: 900 } }))
  })
}

/** Checks the page at each width in turn, once it has been drawn for that width. */
export async function expectGoodLayout(page, widths) {
  for (const width of widths) {
    await page.setViewportSize({ width, height: 900 })
    await page.evaluate(async () => {
      for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame)
    })
    expect(await page.evaluate(layoutFaults), `at ${width} pixels`).toEqual([])
  }
}
