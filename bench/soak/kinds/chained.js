// Problems along a line, where each function or term ties one node to the next.
import { affine, constant, difference, exp, power, product, sin, square, sum, times, variable } from '../expressions.js'
import { functionOf, functionThrough } from '../functions.js'

const FORCES = {
  pendulum: (x) => times(-3, sin(x)),
  'van der Pol': (x, v) => difference(product(difference(constant(1), square(x)), v), x),
  Duffing: (x, v) => sum(x, times(-1, power(x, 3)), times(-0.2, v)),
  drag: (_, v) => times(-0.5, power(v, 3)),
}

/** Position, speed and control at each node, by the trapezoidal rule, with effort against tracking. */
export function trajectory(dice, size) {
  const nodes = Math.floor(size / 3)
  const step = Math.min(0.4, dice.between(1, 5) / nodes)
  const [x, v, u] = [0, 1, 2].map((block) => (k) => variable(block * nodes + k))
  const [phase, kind] = [dice.between(0, 6), dice.pick(Object.keys(FORCES))]
  // Each equality has the disturbance that makes this path meet it.
  const anchor = [Math.sin, Math.cos, () => 0].flatMap((path) => dice.list(nodes, (k) => path(phase + k * step)))
  const rule = (state, rate) => (k) =>
    functionThrough(anchor, kind, difference(state(k + 1), sum(state(k), times(step / 2, sum(rate(k), rate(k + 1))))))
  const acceleration = (k) => sum(FORCES[kind](x(k), v(k)), u(k))

  const hasEnd = nodes > 3 && dice.chance(0.4)
  const isFixed = (j) => j === 0 || j === nodes || (hasEnd && j === nodes - 1)
  const limits = [dice.pick([1.2, 5, Infinity]), dice.pick([5, Infinity]), dice.between(0.3, 3)]
  const bounds = (side) => anchor.map((entry, j) => (isFixed(j) ? entry : side * limits[Math.floor(j / nodes)]))
  const integral = (term) => times(step, sum(...dice.list(nodes, (k) => square(term(k)))))
  const target = constant(dice.between(-2, 2))
  const [effort, tracking] = [integral(u), integral((k) => difference(x(k), target))]
  const costs = dice.chance(0.4) ? [effort, tracking] : [sum(tracking, times(dice.logBetween(1e-3, 1), effort))]
  const infeasibleStart = dice.chance(0.8)
  return {
    traits: { infeasibleStart },
    anchor,
    lower: bounds(-1),
    upper: bounds(1),
    objectives: costs.map((cost) => functionOf('cost', cost)),
    equalities: [...dice.list(nodes - 1, rule(x, v)), ...dice.list(nodes - 1, rule(v, acceleration))],
    start: infeasibleStart ? anchor.map((entry, j) => (isFixed(j) ? entry : j < 2 * nodes ? 0 : 0.2)) : anchor,
    isBounded: true,
  }
}

/** Rigid links between two hooks, at their least potential energy. */
export function hangingChain(dice, size) {
  const nodes = Math.floor(size / 2)
  const [rise, sag] = [dice.between(-1, 1), dice.between(0.2, 2)]
  const curve = (depth) =>
    [(t) => 2 * t, (t) => rise * t - depth * t * (1 - t)].flatMap((at) => dice.list(nodes, (k) => at(k / (nodes - 1))))
  const anchor = curve(sag)
  const gap = (j) => times(nodes / 2, difference(variable(j + 1), variable(j)))
  const link = (k) => functionThrough(anchor, 'link', sum(square(gap(k)), square(gap(nodes + k))))
  const reach = dice.pick([3, Infinity])
  const bounds = (side) => anchor.map((entry, j) => ([0, nodes - 1].includes(j % nodes) ? entry : entry + side * reach))
  const infeasibleStart = dice.chance(0.7)
  return {
    traits: { infeasibleStart },
    anchor,
    lower: bounds(-1),
    upper: bounds(1),
    objectives: [functionOf('energy', affine(dice.list(nodes, (k) => [nodes + k, dice.between(0.5, 2) / nodes])))],
    equalities: dice.list(nodes - 1, link),
    start: infeasibleStart ? curve(sag * dice.between(0.2, 2)) : anchor,
    isBounded: true,
  }
}

/** A loaded string over an obstacle, with bounds alone. Its load changes sign, so that sums over variables cancel. */
export function string(dice, size) {
  const [waves, strength] = [2 * dice.whole(1, 3), dice.logBetween(3, 100)]
  const stretch = dice.list(size - 1, (k) => times(size / 2, square(difference(variable(k + 1), variable(k)))))
  const load = affine(dice.list(size, (k) => [k, (strength / size) * Math.sin((waves * Math.PI * k) / (size - 1))]))
  const bed = dice.chance(0.5) ? dice.list(size, (k) => times(1 / size, exp(variable(k)))) : []
  const anchor = dice.list(size, () => 0)
  const bounds = (limit) => anchor.map((_, k) => (k === 0 || k === size - 1 ? 0 : limit))
  return {
    traits: {},
    anchor,
    lower: bounds(dice.pick([0, -0.05])),
    upper: bounds(dice.pick([3, Infinity])),
    objectives: [functionOf('energy', sum(...stretch, load, ...bed))],
    start: anchor,
    isBounded: true,
  }
}
