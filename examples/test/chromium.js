import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe } from 'vitest'

const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
)
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync)
const FLAGS = ['--disable-background-networking', '--disable-component-update', '--disable-quic', '--disable-sync']

/** Tests in real Chromium. Without one on the PATH or in $CHROMIUM they are skipped; .ci/run installs it. */
export function inChromium(name, define) {
  describe.skipIf(!executablePath)(`${name}, in Chromium`, () => {
    let browser
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: FLAGS })
    }, 60_000)
    afterAll(() => browser.close())
    define(() => browser.newPage({ viewport: { width: 1240, height: 900 } }))
  })
}
