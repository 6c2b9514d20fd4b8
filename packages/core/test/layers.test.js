import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { importFaults } from '../../../bench/imports/faults.js'

const BASE = ['linalg', 'api', 'models', 'problem']
const STEP = [...BASE, 'evaluation', 'scaling', 'subproblem']
const LOOP = [...STEP, 'optimality', 'globalization']

/** What each folder of core may import. A file at the top of `src` with no row may import anything. */
const LAYERS = {
  host: [],
  suggest: [],
  linalg: [],
  api: ['linalg'],
  models: ['linalg', 'api'],
  problem: ['linalg', 'api', 'suggest'],
  evaluation: [...BASE, 'host'],
  scaling: [...BASE, 'evaluation'],
  subproblem: BASE,
  optimality: [...BASE, 'subproblem'],
  globalization: [...STEP, 'optimality'],
  loop: LOOP,
  strategies: [...LOOP, 'loop', 'suggest'],
  presets: [...LOOP, 'loop', 'strategies'],
  phases: [...LOOP, 'loop', 'strategies', 'presets', 'report'],
  report: [...BASE, 'optimality', 'loop', 'suggest'],
  qp: ['linalg', 'api', 'models', 'host'],
  testing: [...BASE, 'evaluation', 'scaling', 'phases', 'qp'],
}

test('no package has an import cycle, plugins use only public entries, and core keeps to its layers', () => {
  expect(importFaults(fileURLToPath(new URL('../../..', import.meta.url)), LAYERS)).toEqual([])
})
