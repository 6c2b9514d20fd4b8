import { highsEngine } from '@majorant/backend-highs'
import { expect, test, vi } from 'vitest'

/** Each HiGHS that was loaded, with the calls of its models after a trap, which `trapsIn` orders for one method. */
const state = vi.hoisted(() => ({ instances: [], trapsIn: undefined }))

vi.mock('highs', async (original) => {
  const { default: load } = await original()
  const watch = (model, instance) =>
    new Proxy(model, {
      get(target, name) {
        if (instance.hasTrapped) instance.laterCalls.push(name)
        if (name === state.trapsIn) {
          state.trapsIn = undefined
          instance.hasTrapped = true
          throw new WebAssembly.RuntimeError('memory access out of bounds')
        }
        return typeof target[name] === 'function' ? target[name].bind(target) : target[name]
      },
    })
  return {
    async default(options) {
      const [highs, instance] = [await load(options), { hasTrapped: false, laterCalls: [] }]
      state.instances.push(instance)
      return { errors: highs.errors, createModel: () => watch(highs.createModel(), instance) }
    },
  }
})

const vector = (...entries) => Float64Array.from(entries)
/** (x − 1)² / 2. Its far bounds make the engine run twice if the first run fails. */
const QP = {
  hessian: vector(1),
  cost: vector(-1),
  rows: vector(),
  rowLower: vector(),
  rowUpper: vector(),
  lower: vector(-1e6),
  upper: vector(1e6),
}

test.each(['passModel', 'run', 'getSolution'])('after a trap in %s, no solve touches that module', async (method) => {
  state.trapsIn = method
  const answers = await Promise.all([1, 2].map(() => highsEngine().solve(QP, {})))
  for (const { status, x } of answers) expect([status, x[0]]).toEqual(['solved', expect.closeTo(1, 6)])
  expect(state.instances.slice(-2)).toEqual([
    { hasTrapped: true, laterCalls: [] },
    { hasTrapped: false, laterCalls: [] },
  ])
})
