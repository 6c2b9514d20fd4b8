import { loadProblem, solve } from 'majorant'
import { expect, test } from 'vitest'

test('a slow move of the crane takes little more effort than one with no load, 12 distance² / time³', async () => {
  const crane = await loadProblem(new URL('../gantry-crane.yaml', import.meta.url))
  const result = await solve(crane, { goals: { time: 10, effort: 0 }, leeway: { time: 0, effort: 1 } })
  expect(result.status).toBe('converged')
  expect(result.objectives.time).toBeCloseTo(10, 5)
  expect(result.objectives.effort).toBeGreaterThan(1.2)
  expect(result.objectives.effort).toBeLessThan(1.2 * 1.01)
})
