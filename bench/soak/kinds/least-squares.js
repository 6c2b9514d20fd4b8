import { affine, constant, difference, exp, power, product, sin, square, sum, times, variable } from '../expressions.js'
import { functionOf } from '../functions.js'

const [a, b, c, d] = [0, 1, 2, 3].map(variable)
const over = (top, bottom) => product(top, power(bottom, -1))
const polynomial = (t, size) => affine(Array.from({ length: size }, (_, j) => [j, t ** j]))

/** The number of parameters, which are all near 1, and the curve at a time between 0 and 3. */
const CURVES = {
  decay: [3, (t) => sum(product(a, exp(times(-t, b))), c)],
  'two decays': [4, (t) => sum(product(a, exp(times(-t, b))), product(c, exp(times(-4 * t, d))))],
  saturation: [2, (t) => product(a, difference(constant(1), exp(times(-t, b))))],
  'Michaelis-Menten': [2, (t) => over(times(t, a), sum(b, constant(t)))],
  logistic: [3, (t) => over(a, sum(constant(1), exp(difference(times(3, b), times(3 * t, c)))))],
  peak: [3, (t) => product(a, exp(times(-2, square(over(difference(b, constant(t)), c)))))],
  Arrhenius: [
    3,
    (t) => product(a, exp(difference(over(times(60, b), sum(times(3, c), constant(5 + t))), constant(6)))),
  ],
  oscillation: [4, (t) => product(product(a, exp(times(-t / 2, b))), sin(sum(times(2 * t, c), d)))],
  polynomial: [5, (t) => polynomial(t, 5)],
  'line by calendar year': [2, (t) => polynomial(2000 + 5 * t, 2)],
}

/** A curve fitted to its own values, with noise or without. */
export function leastSquares(dice) {
  const kind = dice.pick(Object.keys(CURVES))
  const [size, curve] = CURVES[kind]
  const anchor = dice.list(size, () => dice.between(0.6, 1.5))
  const count = dice.whole(size + 2, 20)
  const models = dice.list(count, (k) => curve((3 * (k + 1)) / count))
  const height = Math.max(...models.map((model) => Math.abs(model.value(anchor))))
  const noise = dice.chance(0.2) ? 0 : height * dice.logBetween(1e-5, 0.1)
  const residuals = models.map((model) => sum(model, constant(noise * dice.between(-1, 1) - model.value(anchor))))
  const [spread, isBoxed] = [dice.pick([1.3, 3, 10]), dice.chance(0.6)]
  return {
    traits: {},
    anchor,
    lower: anchor.map(() => (isBoxed ? 0.01 : -Infinity)),
    upper: anchor.map(() => (isBoxed ? 20 : Infinity)),
    positives: size,
    objectives: [
      { ...functionOf(kind, sum(...residuals.map(square))), residuals, leastSize: 1e-8 * count * height ** 2 },
    ],
    start: anchor.map((entry) => entry * dice.logBetween(1 / spread, spread)),
    isBounded: true,
  }
}
