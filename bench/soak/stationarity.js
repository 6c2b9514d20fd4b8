import { solveCones } from '../clarabel.js'
import { dot, valueAt } from './functions.js'

/**
 * The linear program of Topkis and Veinott, solved by Clarabel: the largest δ by which one step d, with |d_j| ≤ 1,
 * lowers every linearised objective and clears every linearised constraint. It is 0 at a stationary point.
 */
export function steepestDescent({ lower, upper, objectives, constraints, equalities, linear }, z) {
  const delta = z.length
  const row = (slope, limit, margin = 0) => ({ terms: [...slope.entries(), [delta, margin]], limit })
  const negated = (slope) => slope.map((entry) => -entry)
  // Each piece counts from as far below the function's level as it is from being the active one.
  const piecesOf = (f, room) =>
    f.pieces.map((one) => {
      const slope = one.gradient(z)
      const size = Math.max(1, Math.hypot(...slope))
      const limit = (room + Math.abs(one.value(z) - valueAt(f, z))) / size
      return row(
        slope.map((entry) => entry / size),
        limit,
        1,
      )
    })
  const inequalities = [
    ...objectives.flatMap((f) => piecesOf(f, 0)),
    ...constraints.flatMap((h) => piecesOf(h, -valueAt(h, z))),
    ...equalities
      .map(({ pieces }) => pieces[0].gradient(z))
      .flatMap((slope) => [row(slope, 0), row(negated(slope), 0)]),
    ...linear.flatMap(({ coefficients: a, min, max }) => [row(a, max - dot(a, z)), row(negated(a), dot(a, z) - min)]),
    ...z.flatMap((entry, j) => [
      { terms: [[j, 1]], limit: Math.min(1, upper[j] - entry) },
      { terms: [[j, -1]], limit: Math.min(1, entry - lower[j]) },
    ]),
  ]
  // A hair of slack gives the interior-point method an interior. No step is long enough to reach a limit of 100.
  const rows = inequalities.map(({ terms, limit }) => ({ terms, limit: Math.min(100, Math.max(0, limit)) + 1e-9 }))
  const cost = [...z.map(() => 0), -1]
  return solveCones({ cost, rows, cones: [] }, 1e-6)()?.[delta] ?? Number.NaN
}
