import { adaptive, dc, lipschitz, max, proximal, quadratic } from '@majorant/surrogates'
import { piece } from './functions.js'

/** The case as a user would give it: x = units · z, each function in a unit of its own, with a surrogate that fits. */
export function pose(unitCase, dice) {
  const { traits, objectives, constraints, equalities, linear } = unitCase
  // Powers of two change the units without round-off, so the bounds hold exactly in both.
  const anyUnit = (range) => (traits.badlyScaled ? 2 ** dice.whole(-range, range) : 1)
  const units = unitCase.start.map(() => anyUnit(20))
  const toX = (z) => z.map((entry, j) => entry * units[j])
  const toZ = (x) => Array.from(x, (entry, j) => entry / units[j])
  const [lower, upper] = [toX(unitCase.lower), toX(unitCase.upper)]
  const strayPoints = []
  const watched = (x) => {
    if (!x.every((entry, j) => entry >= lower[j] && entry <= upper[j] && Number.isFinite(entry)))
      strayPoints.push([...x])
    return toZ(x)
  }

  const asQuadratic = ({ constant, linear, terms }, unit) => {
    const scaled = (vector, weight) => toZ(vector).map((entry) => weight * entry)
    const factors = (sign) =>
      terms
        .filter(({ weight }) => sign * weight > 0)
        .map(({ weight, direction }) => scaled(direction, Math.sqrt(sign * weight * unit)))
    return quadratic({
      constant: unit * constant,
      linear: scaled(linear, unit),
      factors: factors(1),
      negativeFactors: factors(-1),
    })
  }
  const asFunction = (one, unit) => ({
    value: (x) => unit * one.value(watched(x)),
    gradient: (x) => toZ(one.gradient(watched(x))).map((entry) => unit * entry),
    hessian: (x) => one.hessian(watched(x)).map((row, i) => toZ(row).map((entry) => (unit * entry) / units[i])),
  })
  const smoothSurrogate = (one, unit) => {
    const { value, gradient, hessian } = asFunction(one, unit)
    const hasConstant = !traits.badlyScaled && one.lipschitz > 0 && one.lipschitz < Infinity
    const choices = [
      ['hessian', () => adaptive({ value, gradient, hessian })],
      ['gradient', () => adaptive({ value, gradient })],
      ['bare', () => adaptive(value)],
      one.isQuadratic && ['quadratic', () => asQuadratic(one, unit)],
      hasConstant && ['lipschitz', () => lipschitz({ value, gradient }, one.lipschitz)],
      hasConstant && ['proximal', () => proximal({ value, gradient, hessian }, one.lipschitz)],
    ]
    const [name, make] = dice.pick(choices.filter(Boolean))
    return { name, surrogate: make() }
  }
  const descriptions = []
  const surrogateOf = ({ kind, takes, pieces }) => {
    const unit = anyUnit(30)
    if (takes === 'min') {
      descriptions.push(`${kind} (dc)`)
      const planes = pieces.map(({ constant, linear }) =>
        piece({ constant: -constant, linear: linear.map((entry) => -entry) }),
      )
      const bowl = piece({ linear: units.map(() => 0), terms: pieces[0].terms })
      return dc(asQuadratic(bowl, unit), max(...planes.map((plane) => asQuadratic(plane, unit))))
    }
    const parts = pieces.map((one) => smoothSurrogate(one, unit))
    descriptions.push(`${kind} (${parts.map(({ name }) => name).join(', ')})`)
    return parts.length === 1 ? parts[0].surrogate : max(...parts.map(({ surrogate }) => surrogate))
  }

  const problem = {
    lower,
    upper,
    start: toX(unitCase.start),
    objectives: objectives.map(surrogateOf),
    constraints: constraints.map(surrogateOf),
    equalities: equalities.map(surrogateOf),
    linear: linear.map(({ coefficients, min, max }) => {
      const unit = anyUnit(30)
      return { coefficients: toZ(coefficients).map((entry) => unit * entry), min: unit * min, max: unit * max }
    }),
  }
  return { problem, toZ, strayPoints, descriptions }
}
