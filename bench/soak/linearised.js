// The two cone programs of the judge's own local search. Clarabel solves them. Steps are in units of max(1, |z_j|).
import { solveCones } from '../clarabel.js'
import { gradientOf } from './expressions.js'
import { dot, roundOff, valueAt } from './functions.js'

/** Tighter than the solver's promise, so that the judge's points are no less feasible than the solver's. */
const FEASIBLE = 1e-10
/** Gives the interior-point method an interior. */
const HAIR = 1e-9

const scalesAt = (z) => z.map((entry) => Math.max(1, Math.abs(entry)))
const scaledTerms = (gradient, scales, factor) =>
  gradient.flatMap((entry, j) => (entry === 0 ? [] : [[j, factor * entry * scales[j]]]))
const lengthOf = (terms) => Math.hypot(...terms.map(([, entry]) => entry))

const activePiece = (f, z) => f.pieces.find((one) => one.value(z) === valueAt(f, z)) ?? f.pieces[0]
/** Where these pieces are at most a level, so is the function. */
const boundingPieces = (f, z) => (f.takes === 'max' ? f.pieces : [activePiece(f, z)])

/** Every constraint as smooth rows { value, terms, allowed }, which hold if value ≤ allowed. */
export function rowsAt({ constraints, equalities, linear }, z) {
  const scales = scalesAt(z)
  const row = (sign, value, gradient, error) => ({
    value: sign * value,
    terms: scaledTerms(gradient, scales, sign),
    allowed: FEASIBLE + error,
  })
  const rowOf = (sign, f) => (one) => row(sign, one.value(z), one.gradient(z), roundOff(f, z))
  return [
    ...[...constraints, ...equalities].flatMap((h) => boundingPieces(h, z).map(rowOf(1, h))),
    ...equalities.map((h) => rowOf(-1, h)(activePiece(h, z))),
    ...linear.flatMap(({ coefficients: a, min, max }) => {
      const error = 1e-14 * Math.hypot(...z)
      return [row(1, dot(a, z) - max, a, error), row(-1, dot(a, z) - min, a, error)]
    }),
  ].filter(({ value }) => value !== -Infinity)
}

/** How far the worst row is from holding, to first order. It is 0 at a feasible point. */
export const distanceOf = (rows) =>
  Math.max(
    0,
    ...rows.map(({ value, terms, allowed }) => (value <= allowed && allowed < Infinity ? 0 : value / lengthOf(terms))),
  )

/**
 * The step within `radius` that lowers every linearised objective most, as a share of its size, and that `gain`.
 * A lone sum of squares has its residuals linearised instead, as in the method of Gauss and Newton.
 */
export function descentStep(unitCase, z, sizes, radius) {
  const { objectives } = unitCase
  const [t, scales] = [z.length, scalesAt(z)]
  const held = rowsAt(unitCase, z).map(({ value, terms }) => ({ terms, limit: Math.max(0, -value) / radius }))
  const [{ residuals }] = objectives
  if (residuals && objectives.length === 1) {
    const squares = valueAt(objectives[0], z)
    if (squares <= HAIR * sizes[0]) return { point: z, gain: 0 }
    const norm = Math.sqrt(squares)
    const rows = residuals.map((r) => ({
      terms: scaledTerms(gradientOf(r, z), scales, -radius / norm),
      limit: r.value(z) / norm,
    }))
    const step = solveStep(unitCase, z, radius, {
      rows: held,
      costs: [1],
      cone: [{ terms: [[t, -1]], limit: 0 }, ...rows],
    })
    return step && { point: step.point, gain: (squares * (1 - step.extras[0] ** 2)) / sizes[0] }
  }
  const falling = objectives.flatMap((f, i) =>
    boundingPieces(f, z).map((one) => ({
      terms: [...scaledTerms(one.gradient(z), scales, 1 / sizes[i]), [t, 1]],
      limit: (valueAt(f, z) - one.value(z)) / sizes[i] / radius,
    })),
  )
  const step = solveStep(unitCase, z, radius, { rows: held, freeRows: falling, costs: [-1] })
  return step && { point: step.point, gain: radius * step.extras[0] }
}

/**
 * A short step within `radius` that shrinks every linearised violation to the least `share` of itself. At a local
 * minimum of the violation, however the rows are weighted, that share is 1.
 */
export function restorationStep(unitCase, z, rows, radius) {
  const [share, length] = [z.length, z.length + 1]
  const shrinking = rows.map(({ value, terms, allowed }) => {
    const excess = (value - allowed / 2) / radius
    return {
      terms: value > allowed ? [...terms, [share, -excess]] : terms,
      limit: Math.max(0, -excess) - (value > allowed ? excess : 0),
    }
  })
  const cone = [length, ...z.keys()].map((j) => ({ terms: [[j, -1]], limit: 0 }))
  const freeRows = [{ terms: [[share, -1]], limit: 0 }]
  const step = solveStep(unitCase, z, radius, {
    rows: shrinking,
    freeRows,
    cone,
    costs: [1, 1e-3 / Math.sqrt(z.length)],
  })
  return step && { point: step.point, share: step.extras[0] }
}

/** The unknowns are the step over the radius, and then one extra for each of the `costs`. */
function solveStep({ lower, upper }, z, radius, { rows, freeRows = [], cone = [], costs }) {
  const reaches = scalesAt(z).map((scale) => radius * scale)
  const box = z.flatMap((entry, j) => [
    { terms: [[j, 1]], limit: Math.min(1, (upper[j] - entry) / reaches[j]) },
    { terms: [[j, -1]], limit: Math.min(1, (entry - lower[j]) / reaches[j]) },
  ])
  const normalised = ({ terms, limit }) => {
    const length = lengthOf(terms)
    return { terms: terms.map(([j, entry]) => [j, entry / length]), limit: limit / length }
  }
  const canBind = ({ terms, limit }) => terms.length > 0 && !(limit > Math.sqrt(terms.length))
  const linearRows = [...rows.map(normalised).filter(canBind), ...freeRows.map(normalised), ...box]
  const all = [...linearRows.map(({ terms, limit }) => ({ terms, limit: limit + HAIR })), ...cone]
  if (!all.every(({ terms, limit }) => Number.isFinite(limit + lengthOf(terms)))) return undefined
  const program = { cost: [...z.map(() => 0), ...costs], rows: all, cones: cone.length > 0 ? [cone.length] : [] }
  const solution = solveCones(program, 1e-7)()
  if (!solution) return undefined
  const point = z.map((entry, j) => Math.min(upper[j], Math.max(lower[j], entry + reaches[j] * solution[j])))
  return { point, extras: solution.slice(z.length) }
}
