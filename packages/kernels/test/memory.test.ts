import { native } from '@majorant/backend-native'
import { solve } from '@majorant/core'
import { front } from '@majorant/front'
import { paperInstance } from '@majorant/generators'
import { expect, test } from 'vitest'
import { runtimeFor } from '../dist/runtime.js'

test("a small problem does not grow the memory, which would slow the process's typed arrays", async () => {
  const { buffer } = runtimeFor(true).reals(0, 0)
  const backend = native()
  await solve(paperInstance({ type: 3 }).problem, { backend, maxIterations: 10 })
  await front(paperInstance({ type: 2, size: 5, objectives: 3, constraints: 2 }).problem, { backend })
  expect(buffer.byteLength).toBeGreaterThan(0)
})
