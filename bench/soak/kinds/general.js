import { ball, dot, KINDS, plus, randomFunction, SMOOTH_KINDS, valueAt } from '../functions.js'

/** Convex and nonconvex functions, kinks, repeated rows, fixed and free variables, and empty feasible sets. */
export function general(dice) {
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
  const isConvex = constraints.every(({ takes, pieces }) => takes === 'max' && pieces.every((one) => one.isConvex))
  return {
    traits,
    anchor,
    isGentle: true,
    isSolvableFromAnywhere: isConvex && !traits.degenerate && !traits.infeasible && !traits.nonlinearEquality,
    lower,
    upper,
    objectives: withRepeats(dice.list(dice.whole(1, 4), () => anyFunction(KINDS))),
    constraints: withRepeats(constraints),
    equalities: traits.nonlinearEquality ? [through(anyFunction(SMOOTH_KINDS.slice(1)), 0)] : [],
    linear: withRepeats(linear),
    start: traits.infeasibleStart ? anchor.map((entry) => entry + dice.between(-3, 3)) : anchor,
  }
}

/** The same with a bowl under the objectives or a ball around the anchor, so that the answer needs no bounds. */
export function confined(dice) {
  const unitCase = general(dice)
  const { traits, anchor, objectives, constraints } = unitCase
  const fence = ball(anchor, dice.between(1, 5))
  const bowl = fence.pieces[0].terms
  const canTakeBowl = objectives.every(({ kind }) => !['indefinite quadratic', 'quartic'].includes(kind))
  return {
    ...unitCase,
    ...(canTakeBowl
      ? { objectives: objectives.map((f) => plus(f, 0, bowl)) }
      : { constraints: [...constraints, fence] }),
    traits: { ...traits, plain: false },
    isBounded: true,
  }
}
