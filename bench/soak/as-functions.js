import { adaptive, dc, leastSquares, lipschitz, max, proximal, quadratic } from '@majorant/surrogates'
import { gradientOf } from './expressions.js'
import { piece } from './functions.js'

/** Dense Hessians of many functions in more variables than this would take most of the soak's time. */
const MOST_VARIABLES_WITH_HESSIANS = 30

/** The case as a program would give it: each function with a surrogate that fits, or if `isBare` with its value alone. */
export function asFunctions(unitCase, { units, anyUnit, toX, toZ }, dice, isBare) {
  const { traits, objectives, constraints, equalities, linear } = unitCase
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
    const bare = ['bare', () => adaptive(value)]
    const choices = [
      units.length <= MOST_VARIABLES_WITH_HESSIANS && ['hessian', () => adaptive({ value, gradient, hessian })],
      ['gradient', () => adaptive({ value, gradient })],
      bare,
      one.isQuadratic && ['quadratic', () => asQuadratic(one, unit)],
      hasConstant && ['lipschitz', () => lipschitz({ value, gradient }, one.lipschitz)],
      hasConstant && ['proximal', () => proximal({ value, gradient, hessian }, one.lipschitz)],
    ]
    const [name, make] = isBare ? bare : dice.pick(choices.filter(Boolean))
    return { name, surrogate: make() }
  }
  const asResiduals = (expressions, unit) => {
    const root = Math.sqrt(unit)
    const residuals = (x) => expressions.map((residual) => root * residual.value(watched(x)))
    const jacobian = (x) =>
      expressions.map((residual) => toZ(gradientOf(residual, watched(x))).map((entry) => root * entry))
    return leastSquares(dice.chance(0.5) ? residuals : { residuals, jacobian })
  }
  const descriptions = []
  const surrogateOf = ({ kind, takes, pieces, residuals }) => {
    const unit = anyUnit()
    if (residuals && !isBare && residuals.length % 2 === 0) {
      descriptions.push(`${kind} (residuals)`)
      return asResiduals(residuals, unit)
    }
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
    start: unitCase.start && toX(unitCase.start),
    objectives: objectives.map(surrogateOf),
    constraints: constraints.map(surrogateOf),
    equalities: equalities.map(surrogateOf),
    linear: linear.map(({ coefficients, min, max }) => {
      const unit = anyUnit()
      return { coefficients: toZ(coefficients).map((entry) => unit * entry), min: unit * min, max: unit * max }
    }),
  }
  return { problem, strayPoints, descriptions }
}
