import type { Subproblem } from '../api/backend.js'
import { dot, type SparseVector, scaled } from '../linalg/coefficients.js'
import { type Curvature, type Quadratic, quadraticValue } from '../linalg/quadratic.js'
import { seededRandom } from '../linalg/random.js'

/**
 * A seeded subproblem of 50 to 100 variables that has a solution, though d = 0 may be infeasible. Its rows are short, in
 * mixed units, and some repeat. `hasSparseCurvature` lets them use `Curvature.sparse`.
 */
export function randomSparseSubproblem(seed: number, hasSparseCurvature = false): Subproblem {
  const random = seededRandom(seed)
  const below = (count: number): number => Math.floor(random() * count)
  const some = <T>(most: number, make: () => T): T[] => Array.from({ length: below(most + 1) }, make)
  const size = 50 + below(51)
  const vector = (most: number): SparseVector => {
    const indices = Int32Array.from(new Set([below(size), ...some(most - 1, () => below(size))])).sort()
    return { indices, values: Float64Array.from(indices, () => 2 * random() - 1) }
  }
  const curvatureOf = (count: number, weight: number): Curvature | undefined => {
    const factors = some(count, () => scaled(vector(7), Math.sqrt(weight)) as SparseVector)
    const kind = below(4)
    if (kind === 0) return undefined
    if (kind === 1 && hasSparseCurvature) return { sparse: outerProducts(factors) }
    const { indices, values } = vector(2 * count)
    return {
      factors,
      diagonal: kind === 2 ? { indices, values: values.map((entry) => weight * Math.abs(entry)) } : undefined,
    }
  }

  const inside = Float64Array.from({ length: size }, random() < 0.5 ? () => 0 : () => random() - 0.5)
  const constraint = (): Quadratic => {
    const unit = 10 ** (below(5) - 2)
    const row = {
      constant: 0,
      gradient: scaled(vector(5), unit),
      curvature: random() < 0.5 ? curvatureOf(2, unit) : undefined,
    }
    return { ...row, constant: -quadraticValue(row, inside) - unit * (0.001 + random() ** 3) }
  }
  const equality = (): Quadratic => {
    const gradient = vector(5)
    return { constant: -dot(gradient, inside), gradient }
  }
  const objective = (): Quadratic => ({
    constant: -random(),
    gradient: vector(2 * size),
    curvature: curvatureOf(size, 10 ** (below(7) - 4)),
  })
  const repeatSome = (rows: Quadratic[]): Quadratic[] => [...rows, ...rows.filter(() => random() < 0.1)]
  const reach = (): number => (random() < 0.05 ? 0 : 3 * random())
  return {
    size,
    objectives: [objective(), ...some(2, objective)],
    constraints: repeatSome(some(size, constraint)),
    equalities: repeatSome(some(size >> 1, equality)),
    lower: inside.map((entry) => entry - reach()),
    upper: inside.map((entry) => entry + reach()),
  }
}

function outerProducts(factors: readonly SparseVector[]): Curvature['sparse'] {
  const entries = factors.flatMap(({ indices, values }) =>
    [...indices].flatMap((i, a) => [...indices.subarray(0, a + 1)].map((j, b) => [i, j, values[a] * values[b]])),
  )
  return {
    rows: Int32Array.from(entries, ([i]) => i),
    columns: Int32Array.from(entries, ([, j]) => j),
    values: Float64Array.from(entries, ([, , value]) => value),
  }
}
