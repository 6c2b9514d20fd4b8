// A seed's problem, in unit variables z and with functions of size about 1. `posed.js` gives it its real units.
import { seededRandom } from '@majorant/core/plugin'
import { ball, dot, KINDS, plus, randomFunction, SMOOTH_KINDS, valueAt } from './functions.js'

export function seededDice(seed) {
  const random = seededRandom(seed)
  const whole = (low, high) => low + Math.floor((high - low + 1) * random())
  return {
    whole,
    between: (low, high) => low + (high - low) * random(),
    chance: (probability) => random() < probability,
    pick: (items) => items[whole(0, items.length - 1)],
    list: (length, make) => Array.from({ length }, (_, k) => make(k)),
  }
}

export function randomCase(dice) {
  const size = dice.chance(0.05) ? dice.whole(10, 25) : dice.whole(1, 6)
  const traits = {
    degenerate: dice.chance(0.3),
    badlyScaled: dice.chance(0.35),
    unboundedVariables: dice.chance(0.2),
    nonlinearEquality: size > 2 && dice.chance(0.15),
    infeasibleStart: dice.chance(0.4),
    infeasible: dice.chance(0.06),
  }
  traits.plain = !traits.badlyScaled && dice.chance(0.15)
  // Unless the problem is made infeasible, this point meets every constraint.
  const anchor = dice.list(size, () => dice.between(-2, 2))
  const room = () => (traits.degenerate && dice.chance(0.4) ? 0 : dice.between(0.05, 3))
  const reach = () => (traits.unboundedVariables && dice.chance(0.5) ? Infinity : room())
  const through = (f, slack) => plus(f, -valueAt(f, anchor) - slack)
  const withRepeats = (items) => (traits.degenerate ? [...items, ...items.filter(() => dice.chance(0.4))] : items)
  const anyFunction = (kinds) => randomFunction(dice, size, dice.pick(kinds))

  const lower = anchor.map((entry) => entry - reach())
  const upper = anchor.map((entry) => entry + reach())
  const linear = dice.list(dice.whole(0, Math.min(3, size - 1)), () => {
    const coefficients = dice.list(size, () => dice.between(-1, 1))
    const level = dot(coefficients, anchor)
    const [below, above] = dice.chance(0.3) ? [0, 0] : [dice.pick([room(), Infinity]), room()]
    return { coefficients, min: level - below, max: level + above }
  })
  const constraints = dice.list(dice.whole(0, 5), () => through(anyFunction(KINDS), room()))
  if (traits.infeasible) {
    const gap = 10 ** dice.between(-3, 0)
    constraints.push(ball(anchor, 1), ball(anchor.with(0, anchor[0] + 2 + gap), 1))
  }
  return {
    traits,
    lower,
    upper,
    objectives: withRepeats(dice.list(dice.whole(1, 4), () => anyFunction(KINDS))),
    constraints: withRepeats(constraints),
    equalities: traits.nonlinearEquality ? [through(anyFunction(SMOOTH_KINDS.slice(1)), 0)] : [],
    linear: withRepeats(linear),
    start: traits.infeasibleStart ? anchor.map((entry) => entry + dice.between(-3, 3)) : anchor,
  }
}
