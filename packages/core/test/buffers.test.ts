import { native } from '@majorant/backend-native'
import { solve } from '@majorant/core'
import { parseProblem } from '@majorant/model'
import { adaptive } from '@majorant/surrogates'
import { expect, test } from 'vitest'

test('each vector that a surrogate or a caller of a backend receives has a buffer of its own', async () => {
  const size = 20
  const seen = []
  const bowl = adaptive((x) => x.reduce((sum, entry) => sum + (entry - 1) ** 2, 0))
  const watched = {
    kind: 'watched',
    start(run) {
      const inner = bowl.start(run)
      return { ...inner, value: (x) => seen.push(x) && inner.value(x) }
    },
  }
  const engine = native()
  const backend = {
    name: 'watched',
    async solve(subproblem) {
      const solution = await engine.solve(subproblem)
      seen.push(solution.step, solution.multipliers.bounds)
      return solution
    },
  }
  await solve({ objectives: [watched], size }, { backend })
  expect(new Set(seen.map((vector) => vector.buffer.byteLength))).toEqual(new Set([8 * size]))

  structuredClone(seen, { transfer: [...new Set(seen.map((vector) => vector.buffer))] })
  const again = await solve({ objectives: [bowl], size }, { backend: engine })
  expect(again.objectives[0]).toBeCloseTo(0, 10)
})

test.each([false, true])('so has each vector that a backend receives from formulas, with plain: %s', async (plain) => {
  const problem = await parseProblem(`
variables: { x: { size: 20, min: -1, max: 1, start: 0.5 } }
objectives: { f: "sum(x)^2 - (sum(x) + x[1])^2 / 2 + sum(x)" }`)
  const seen = []
  const backend = {
    name: 'watched',
    solve(subproblem) {
      const [{ gradient, curvature }] = subproblem.objectives
      seen.push(
        subproblem.lower,
        ...[gradient, ...curvature.factors].map((vector) => (vector.indices ? vector.values : vector)),
      )
      return native().solve(subproblem)
    },
  }
  await solve(problem, { backend, plain })
  expect(new Set(seen.map((vector) => vector.buffer.byteLength))).toEqual(new Set([8 * 20]))
})
