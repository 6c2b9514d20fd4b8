import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { importFaults } from '../imports/faults.js'

test('each kind of forbidden import is found, and no allowed one', () => {
  const root = mkdtempSync(join(tmpdir(), 'majorant-planted-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  const files = {
    'core/src/index.ts': "export * from './high/a.js'",
    'core/src/host.ts': "export * from './low/b.js'",
    'core/src/high/a.ts': "export * from '../low/b.js'",
    'core/src/low/b.ts': 'export type B = 1',
    'core/src/low/c.ts': "import type { B } from '../high/a.js'",
    'core/src/low/deep/d.ts': "export const d = () => import('../../index.js')",
    'core/src/stray/e.ts': 'export {}',
    'front/src/f.ts': "import type { G } from './g.js'\nexport type F = G[]",
    'front/src/g.ts': "import type { F } from './f.js'\nexport type G = { f: F }",
    'front/src/h.ts': "export * from '@majorant/core/internal'",
    'backend-new/src/i.ts': "export * from '@majorant/core/plugin'\nexport * from '@majorant/core/internal'",
    'surrogates/src/j.ts': "export * from '../../core/src/low/b.js'",
  }
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, 'packages', name)), { recursive: true })
    writeFileSync(join(root, 'packages', name), text)
  }
  expect(importFaults(root, { host: [], low: [], high: ['low'], gone: [] })).toEqual([
    'packages/core/src/stray has no layer.',
    'The layer gone has no files.',
    'packages/backend-new/src/i.ts:2 A plugin imports only public entries.',
    'packages/core/src/host.ts:1 host may not import this.',
    'packages/core/src/low/c.ts:1 low may not import this.',
    'packages/core/src/low/deep/d.ts:1 low may not import this.',
    expect.stringMatching(/^packages\/front\/src\/f.ts:1 .*cycle/),
    expect.stringMatching(/^packages\/front\/src\/g.ts:1 .*cycle/),
    'packages/surrogates/src/j.ts:1 A plugin imports only public entries.',
  ])
})
