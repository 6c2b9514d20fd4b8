import { parseProblem } from '@majorant/model'
import { affine, times } from './expressions.js'

/** The case as a problem file. `file` is its text. */
export function asFormulas(unitCase, { units, anyUnit, toX }) {
  const { objectives, constraints, equalities, linear } = unitCase
  const [lower, upper, start] = [unitCase.lower, unitCase.upper, unitCase.start ?? []].map(toX)
  const finite = (number) => (Number.isFinite(number) ? number : undefined)
  const named = (prefix, items) => Object.fromEntries(items.map((item, k) => [`${prefix}${k + 1}`, item]))
  const formula = ({ takes, pieces }) => {
    const unit = anyUnit()
    const texts = pieces.map(({ expression }) => (unit === 1 ? expression : times(unit, expression)).text(units))
    return texts.length === 1 ? texts[0] : `${takes}(${texts.join(', ')})`
  }
  const range = ({ coefficients, min, max }) => {
    const unit = anyUnit()
    const text = affine(coefficients.flatMap((entry, j) => (entry === 0 ? [] : [[j, unit * entry]]))).text(units)
    if (min === max) return `${text} == ${unit * max}`
    return [finite(unit * min), text, finite(unit * max)].filter((part) => part !== undefined).join(' <= ')
  }
  const variables = units.map((_, j) => ({ min: finite(lower[j]), max: finite(upper[j]), start: start[j] }))
  const document = {
    variables: named('x', variables),
    objectives: named('f', objectives.map(formula)),
    constraints: named('c', [
      ...constraints.map((h) => `${formula(h)} <= 0`),
      ...equalities.map((h) => `${formula(h)} == 0`),
      ...linear.map(range),
    ]),
  }
  const file = JSON.stringify(document, null, 1)
  const descriptions = [...objectives, ...constraints, ...equalities].map(({ kind }) => kind)
  return { problem: parseProblem(file, { file: 'soak.json' }), file, strayPoints: [], descriptions }
}
