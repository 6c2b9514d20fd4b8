import { native } from '@majorant/backend-native'
import { solve } from '@majorant/core'
import { parseProblem } from '@majorant/model'
import { expect, test } from 'vitest'

// The largest polygon of unit diameter, in polar coordinates around its last corner.
const POLYGON = `parameters: { n: 25, k: [${Array.from({ length: 24 }, (_, i) => i + 1)}] }
variables:
  r: { size: n - 1, min: 0, max: 1, start: 4*k*(n + 1 - k)/(n + 1)^2 }
  angle: { size: n - 1, min: 0, max: pi, start: pi*k/n }
objectives:
  area: { maximize: "sum(r[i]*r[i+1]*sin(angle[i+1] - angle[i]) for i in 1..n-2)/2" }
constraints:
  diameter: r[i]^2 + r[j]^2 - 2*r[i]*r[j]*cos(angle[i] - angle[j]) <= 1 for i in 1..n-2 for j in i+1..n-1
  order: angle[i] <= angle[i+1] for i in 1..n-2`

test('a run against many curved constraints follows their tangents early, and stays feasible', async () => {
  const result = await solve(await parseProblem(POLYGON), { backend: native() })
  // With an odd number of corners the regular polygon is best (Reinhardt, 1922). Other local optima lie just below it.
  const regular = (25 * Math.sin((2 * Math.PI) / 25)) / (8 * Math.cos(Math.PI / 50) ** 2)
  expect(result.status).toBe('converged')
  expect(result.objectives.area).toBeLessThanOrEqual(regular)
  expect(result.objectives.area).toBeGreaterThan(0.999 * regular)
  expect(result.maxViolation).toBeLessThan(1e-12)
  expect(result.iterations).toBeLessThan(20)
})
