import type { Subproblem } from '../api/backend.js'
import type { Curvature, Quadratic } from '../linalg/quadratic.js'
import { seededRandom } from '../linalg/random.js'

/** A seeded subproblem that has a solution, with every kind of row and bound, some repeated, in mixed units. */
export function randomSubproblem(seed: number): Subproblem {
  const random = seededRandom(seed)
  const below = (count: number): number => Math.floor(random() * count)
  const size = 1 + below(10)
  const vector = (): Float64Array => Float64Array.from({ length: size }, () => (random() < 0.2 ? 0 : 2 * random() - 1))
  const curvatures: ((unit: number) => Curvature | undefined)[] = [
    () => undefined,
    (unit) => ({ diagonal: unit * 3 * random() }),
    (unit) => ({ diagonal: vector().map((entry) => unit * Math.abs(entry)) }),
    (unit) => ({
      factors: [vector(), vector()].slice(below(2)).map((factor) => factor.map((entry) => entry * Math.sqrt(unit))),
    }),
    (unit) => {
      const root = vector()
      return {
        dense: Float64Array.from({ length: size * size }, (_, k) => unit * root[Math.floor(k / size)] * root[k % size]),
      }
    },
  ]
  const row = (unit: number, constant: number): Quadratic => ({
    constant: unit * constant,
    gradient: vector().map((entry) => unit * entry),
    curvature: curvatures[below(curvatures.length)](unit),
  })
  const repeatOne = <T>(rows: T[]): T[] => (rows.length > 0 && random() < 0.3 ? [...rows, rows[0]] : rows)

  const objectives = Array.from({ length: 1 + below(4) }, () => row(1, random() < 0.7 ? 0 : -random()))
  const constraints = Array.from({ length: below(7) }, () => row(10 ** (below(7) - 3), -0.01 - random() ** 3))
  const equalities = Array.from({ length: below(Math.min(size, 3)) }, () => ({ constant: 0, gradient: vector() }))
  const lower = vector().map((entry) => -3 * Math.abs(entry))
  const upper = vector().map((entry) => 3 * Math.abs(entry))
  if (random() < 0.3) {
    // A ball keeps the subproblem bounded without the box.
    constraints.push({ constant: -2, gradient: new Float64Array(size), curvature: { diagonal: 1 } })
    upper.fill(Infinity)
    lower.fill(-Infinity, below(size))
  }
  return {
    size,
    objectives: repeatOne(objectives),
    constraints: repeatOne(constraints),
    equalities: repeatOne(equalities),
    lower,
    upper,
  }
}
