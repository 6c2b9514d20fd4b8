import { expect, test } from 'vitest'
import { trial } from '../soak/trial.js'

test.each([
  ['flows that vanish together', 407, 'native'],
  ['an idle pool beside a busy one', 3592, 'native'],
  ['a start of 0 with a slope of round-off', 1171, 'native'],
  ['a chain of equalities that only look dependent', 12, 'native'],
  ['noise that refuses the last step of a fit', 441, 'native'],
  ['one long step in a wide box', 10115, 'highs'],
  ['a slope that finite differences miss at an infeasible point', 20446, 'native'],
  ['a constraint of fixed variables that holds to round-off', 17864, 'native'],
  ['an equality whose size at a far start is 1e33', 28011, 'native'],
  ['a product with no flow, which leaves no interior', 22248, 'native'],
  ['no interior in a box that is too wide', 26198, 'native'],
  ['a loose scale beside a good fit', 33050, 'native'],
  ['a wide box that would loosen a tolerance', 33894, 'native'],
  ['a step to the origin that would use up a tolerance', 26474, 'quadprog'],
  ['an old estimate of curvature that would set a scale', 1202, 'quadprog'],
  ['scales that have collapsed with all the flows', 76, 'native'],
  ['convexified steps that crawl', 5331, 'native'],
  ['a corner where a constraint has no slope', 9679, 'native'],
  ['over a hundred variables in unknown units', 52279, 'native'],
])('a case with %s converges and breaks no promise', async (_, seed, backend) => {
  expect(await trial(seed, backend)).toMatchObject({ status: 'converged', faults: [] })
})

test('HiGHS still solves after a case that makes its WebAssembly trap', async () => {
  await trial(29771, 'highs')
  expect(await trial(29779, 'highs')).toMatchObject({ status: 'converged', faults: [] })
})

test('a constant that is off by its round-off is not called infeasible', async () => {
  expect(await trial(35899)).toMatchObject({ status: 'stalled', faults: [] })
})
