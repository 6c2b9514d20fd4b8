import { subproblemResiduals } from '@majorant/core/plugin'
import { randomSubproblem } from '@majorant/core/testing'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { installedBackends } from '../src/backends.js'

test("all four backends agree on random subproblems' optimal values to 1e-6", async () => {
  const backends = await installedBackends()
  expect(backends).toHaveLength(4)
  const property = fc.asyncProperty(fc.integer({ min: 100, max: 1e9 }), async (seed) => {
    const subproblem = randomSubproblem(seed)
    const values = []
    for (const backend of backends) {
      const solution = await backend.solve(subproblem)
      expect(solution.status, backend.name).toBe('solved')
      values.push(subproblemResiduals(subproblem, solution).value)
    }
    expect(Math.max(...values) - Math.min(...values)).toBeLessThan(1e-6)
  })
  await fc.assert(property, { seed: 1, numRuns: 200 })
})
