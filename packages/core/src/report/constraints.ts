import type { ConstraintReport, Result } from '../api/result.js'
import { dot } from '../linalg/coefficients.js'
import type { Point } from '../models/local-models.js'
import type { Certificate } from '../optimality/certificate.js'
import type { LinearDefinition } from '../problem/linear.js'
import type { Summary } from './summary.js'

/** A constraint this close to its limit, relative to its size, is active. */
const ACTIVE = 1e-6

/** (alpha, beta) on the simplex of Theorem 4.1. */
export function reportMultipliers({ definition }: Summary, certificate?: Certificate): Result['multipliers'] {
  const { functions } = definition
  const ofKind = (wanted: string): number[] =>
    functions
      .map((_, k) => certificate?.multipliers[k] ?? 0)
      .filter((_, k) => functions[k].kind === wanted && !functions[k].isLinear)
  const alpha = certificate?.allAlphaZero ? ofKind('objective').fill(0) : ofKind('objective')
  const beta = ofKind('inequality')
  const total = [...alpha, ...beta].reduce((sum, multiplier) => sum + multiplier) || 1
  const normalise = (multipliers: number[]): number[] => multipliers.map((multiplier) => multiplier / total)
  return { alpha: normalise(alpha), beta: normalise(beta), allAlphaZero: alpha.every((multiplier) => multiplier === 0) }
}

export function reportConstraints(
  summary: Pick<Summary, 'definition'> & { readonly scales: Pick<Summary['scales'], 'sizes' | 'scale'> },
  { x, values }: Point,
  certificate?: Pick<Certificate, 'multipliers' | 'boundMultipliers' | 'allAlphaZero'>,
): ConstraintReport[] {
  const { functions, objectiveCount, linear } = summary.definition
  const multipliers = certificate?.multipliers ?? new Float64Array(functions.length)
  const total = (count: number): number =>
    multipliers.subarray(0, count).reduce((sum, entry) => sum + Math.abs(entry), 0)
  const unit = (certificate?.allAlphaZero ? 0 : total(objectiveCount)) || total(functions.length) || 1
  const reports: ConstraintReport[] = []
  for (let k = 0; k < functions.length; k++) {
    const { name, kind, isLinear } = functions[k]
    if (kind === 'objective' || isLinear) continue
    const active = kind === 'equality' || values[k] >= -ACTIVE * summary.scales.sizes[k]
    reports.push({ name, value: values[k] + 0, active, multiplier: active ? multipliers[k] / unit + 0 : 0 })
  }
  const claimed = new Set<number>()
  for (const constraint of linear) {
    const { name, coefficients, min, max, sides, bound } = constraint
    const level = dot(coefficients, x)
    const value = min === max ? level - max : Math.max(level - max, min - level)
    const size = bound
      ? Math.abs(bound.coefficient) * summary.scales.scale[bound.variable]
      : (summary.scales.sizes[sides[0]?.index] ?? 0)
    const active = min === max || value >= -ACTIVE * size
    const onSides = sides.reduce((sum, { index, sign }) => sum + sign * multipliers[index], 0)
    const multiplier = active ? (onSides + boundMultiplier(summary, constraint, certificate, claimed)) / unit + 0 : 0
    reports.push({ name, value: value + 0, active, multiplier })
  }
  return reports
}

/** The names of the constraints that hold the least violation in place. */
export function conflictOf(summary: Summary): string[] {
  const { point, assessment } = summary.outcome
  const { functions, linear } = summary.definition
  const certificate = assessment?.certificate
  const isViolated = (k: number): boolean =>
    functions[k].kind === 'equality'
      ? Math.abs(point.values[k]) > 1e-9
      : functions[k].kind === 'inequality' && point.values[k] > 0
  const isInvolved = (k: number): boolean => (certificate ? certificate.shares[k] > 1e-6 : isViolated(k))
  const names = functions.flatMap(({ name, kind }, k) =>
    isInvolved(k) ? [kind === 'objective' ? `the goal for ${name}` : name] : [],
  )
  const folded = linear.filter((constraint) => boundMultiplier(summary, constraint, certificate, new Set()) !== 0)
  return [...new Set([...names, ...folded.map(({ name }) => name)])]
}

/** The multiplier of a constraint that became a bound, if that bound holds x. Of equal ones, the first claims it. */
function boundMultiplier(
  { definition }: Pick<Summary, 'definition'>,
  { bound }: LinearDefinition,
  certificate: Pick<Certificate, 'boundMultipliers'> | undefined,
  claimed: Set<number>,
): number {
  if (!bound || !certificate || claimed.has(bound.variable)) return 0
  const force = certificate.boundMultipliers[bound.variable]
  const isTightest =
    force > 0 ? bound.upper === definition.upper[bound.variable] : bound.lower === definition.lower[bound.variable]
  if (force === 0 || !isTightest) return 0
  claimed.add(bound.variable)
  return force / bound.coefficient
}
