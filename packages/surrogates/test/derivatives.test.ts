import { addCurvature, toDense } from '@majorant/core/plugin'
import { adaptive, dc, lipschitz, max, maximize, proximal, quadratic, sum } from '@majorant/surrogates'
import { idleContext } from '@majorant/surrogates/internal'
import { expect, test } from 'vitest'

const start = (surrogate) => surrogate.start(idleContext(new Float64Array(4).fill(-9), new Float64Array(4).fill(9)))
const y = Float64Array.of(1, 2, 3, 4)
/** (a + 2c)² / 2 − 3 c² / 2 */
const saddle = quadratic({ factors: [{ indices: [0, 2], values: [1, 2] }], diagonal: { indices: [2], values: [-3] } })
const bowl = quadratic({ diagonal: { indices: [1], values: [2] } })

test.each([
  ['a quadratic', saddle, [7, 0, 5, 0], [1, 2, 0, 1]],
  ['a sum', sum(saddle, bowl), [7, 4, 5, 0], [1, 2, 2, 1]],
  ['a maximised sum', maximize(sum(saddle, bowl)), [-7, -4, -5, 0], [-1, -2, -2, -1]],
  ['lipschitz', lipschitz(saddle, 5), [7, 0, 5, 0], [1, 2, 0, 1]],
  ['proximal', proximal(saddle, 5), [7, 0, 5, 0], [1, 2, 0, 1]],
])('%s gives exact derivatives', async (_, surrogate, slopes, entries) => {
  const { gradient, hessian } = await start(surrogate).derivatives(y, 2)
  const matrix = new Float64Array(16)
  addCurvature(matrix, 1, { sparse: hessian }, 4)
  expect([[...toDense(gradient, 4)], [matrix[0], matrix[2], matrix[5], matrix[10]]]).toEqual([slopes, entries])
})

test.each([
  ['a quadratic', saddle, [0, 2]],
  ['a sum', sum(saddle, bowl), [0, 1, 2]],
  ['a maximum', max(saddle, bowl), [0, 1, 2]],
  ['dc', dc(bowl, quadratic({ diagonal: { indices: [3], values: [1] } })), [1, 3]],
])('the model of %s names its variables, and is sparse', async (_, surrogate, variables) => {
  const approximation = start(surrogate)
  const { support, gradient } = await approximation.model(y, await approximation.value(y))
  expect([[...support], gradient instanceof Float64Array]).toEqual([variables, false])
})

test('a surrogate is derivative-free when any of its parts is', () => {
  const bare = ([a]) => a
  const free = [
    adaptive(bare),
    adaptive({ value: bare }),
    maximize(bare),
    max(bowl, bare),
    dc(bowl, bare),
    proximal(bare, 1),
  ]
  const others = [adaptive({ value: bare, gradient: () => [1] }), sum(bowl, saddle), lipschitz(bowl, 2)]
  expect(free.every((each) => each.derivativeFree)).toBe(true)
  expect(others.some((each) => each.derivativeFree)).toBe(false)
})

test('a part is not called twice at a point when a run starts its surrogate again', () => {
  let calls = 0
  const surrogate = sum(() => ++calls, bowl)
  const run = idleContext(new Float64Array(4), new Float64Array(4).fill(9))
  expect([surrogate.start(run).value(y), surrogate.start(run).value(y), calls]).toEqual([5, 5, 1])
})
