import { affine, difference, exp, log, power, product, square, sum, tanh, times, variable } from '../expressions.js'
import { functionOf, functionThrough } from '../functions.js'

/** Positive inputs, and outputs that steep or kinked laws tie to the inputs and to the outputs before them. */
export function steep(dice) {
  const [inputs, outputs] = [dice.whole(1, 3), dice.whole(1, 4)]
  const anchor = [...dice.list(inputs, () => dice.between(0.5, 1.5)), ...dice.list(outputs, () => dice.between(-1, 2))]
  const reach = dice.pick([3, Infinity])
  const lower = anchor.map((entry, j) => (j < inputs ? dice.logBetween(0.01, 0.4) : entry - reach))
  const upper = anchor.map((entry, j) => entry + (j < inputs ? dice.between(0.2, 2) : reach))

  const anyInput = () => variable(dice.whole(0, inputs - 1))
  const change = (j, slope) => affine([[j, slope]], -slope * anchor[j])
  const rate = () => dice.pick([-1, 1]) * dice.logBetween(3, 40)
  const earlier = (y, slope) => change(dice.whole(0, y - 1), slope)
  // Each law rises with its output y, so that it has one solution whatever the variables before y are.
  const laws = {
    exponential: (y) => [difference(variable(y), exp(earlier(y, rate())))],
    diode: (y) => [sum(variable(y), exp(sum(earlier(y, rate()), change(y, dice.between(0.1, 3)))))],
    'pipe loss': (y) => [difference(variable(y), product(square(anyInput()), power(anyInput(), -5)))],
    'pipe loss, multiplied out': (y) => [difference(product(variable(y), power(anyInput(), 5)), square(anyInput()))],
    logarithm: (y) => [difference(variable(y), log(anyInput()))],
    switch: (y) => [difference(variable(y), tanh(earlier(y, rate())))],
    tariff: (y) => dice.list(2, () => sum(variable(y), earlier(y, dice.between(-3, 3)))),
  }
  const equalities = dice.list(outputs, (k) => {
    const kind = dice.pick(Object.keys(laws))
    return functionThrough(anchor, kind, ...laws[kind](inputs + k))
  })
  const miss = (j) => times(dice.logBetween(0.1, 3), square(affine([[j, 1]], -anchor[j] + dice.between(-2, 2))))
  const infeasibleStart = dice.chance(0.7)
  const anywhere = (j) => dice.between(Math.max(lower[j], -3), Math.min(upper[j], 3))
  return {
    traits: { infeasibleStart },
    anchor,
    lower,
    upper,
    positives: inputs,
    objectives: dice.list(dice.whole(1, 2), () => functionOf('misses', sum(...dice.list(anchor.length, miss)))),
    equalities,
    start: infeasibleStart ? dice.list(anchor.length, anywhere) : anchor,
    isSolvableFromAnywhere: reach === Infinity,
    isBounded: true,
  }
}
