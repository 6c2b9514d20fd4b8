import type { Subproblem } from '../api/backend.js'
import type { Curvature, Quadratic } from '../linalg/quadratic.js'

/** A subproblem with an answer in closed form. Multipliers are listed only where they are unique. */
export interface KnownSubproblem {
  readonly name: string
  readonly subproblem: Subproblem
  readonly value: number
  readonly step?: readonly number[]
  readonly multipliers?: Readonly<
    Partial<Record<'objectives' | 'constraints' | 'equalities' | 'bounds', readonly number[]>>
  >
}

function row(constant: number, gradient: number[], curvature?: Curvature): Quadratic {
  return { constant, gradient: Float64Array.from(gradient), curvature }
}

function pose(
  objectives: Quadratic[],
  rest: { constraints?: Quadratic[]; equalities?: Quadratic[]; lower?: number[]; upper?: number[] } = {},
): Subproblem {
  const size = (objectives[0].gradient as Float64Array).length
  const bounds = (given: number[] | undefined, none: number): Float64Array =>
    given ? Float64Array.from(given) : new Float64Array(size).fill(none)
  const { constraints = [], equalities = [], lower, upper } = rest
  return { size, objectives, constraints, equalities, lower: bounds(lower, -Infinity), upper: bounds(upper, Infinity) }
}

const round = { diagonal: 1 }
const unitDisc = (unit = 1): Quadratic => row(-unit, [0, 0], { diagonal: 2 * unit })
const sparse = (index: number, value: number): Quadratic['gradient'] => ({
  indices: Int32Array.of(index),
  values: Float64Array.of(value),
})

export const KNOWN: readonly KnownSubproblem[] = [
  {
    name: 'a bowl with infinite bounds',
    subproblem: pose([row(0, [1, -2], round)]),
    value: -2.5,
    step: [-1, 2],
    multipliers: { objectives: [1], bounds: [0, 0] },
  },
  {
    name: 'two objectives that balance',
    subproblem: pose([row(0, [1, 0], round), row(0, [0, 1], round)]),
    value: -0.25,
    step: [-0.5, -0.5],
    multipliers: { objectives: [0.5, 0.5] },
  },
  {
    name: 'objectives whose curvatures differ',
    subproblem: pose([row(0, [-1], { diagonal: 0.5 }), row(0, [-3], { diagonal: 4.5 })]),
    value: -0.75,
    step: [1],
    multipliers: { objectives: [0.75, 0.25] },
  },
  {
    name: 'a plane over a disc',
    subproblem: pose([row(0, [3, 4])], { constraints: [unitDisc()] }),
    value: -5,
    step: [-0.6, -0.8],
    multipliers: { constraints: [2.5] },
  },
  {
    name: 'low-rank, dense and sparse rows',
    subproblem: pose([row(0, [-2, -2], { factors: [Float64Array.of(1, 0)], dense: Float64Array.of(1, 1, 1, 1) })], {
      constraints: [{ constant: -1, gradient: sparse(1, 1) }],
    }),
    value: -1.75,
    step: [0.5, 1],
    multipliers: { constraints: [0.5] },
  },
  {
    name: 'a linear program',
    subproblem: pose([row(0, [-1, -1])], { constraints: [row(-4, [1, 2]), row(-6, [3, 1])], lower: [0, 0] }),
    value: -2.8,
    step: [1.6, 1.2],
    multipliers: { constraints: [0.4, 0.2] },
  },
  {
    name: 'active and equal bounds',
    subproblem: pose([row(0, [4, -4, 1], round)], { lower: [-1, -9, 0], upper: [9, 2, 0] }),
    value: -9.5,
    step: [-1, 2, 0],
    multipliers: { bounds: [-3, 2, -1] },
  },
  {
    name: 'an equality that d = 0 misses',
    subproblem: pose([row(0, [0, 0], round)], { equalities: [row(-2, [1, 1])] }),
    value: 1,
    step: [1, 1],
    multipliers: { equalities: [-1] },
  },
  {
    name: 'repeated and opposed rows',
    subproblem: pose([row(0, [-3, 0], round), row(0, [-3, 0], round)], {
      constraints: [row(0, [1, -1]), row(0, [-1, 1]), row(-1, [1, 0]), row(-1, [1, 0])],
      equalities: [row(0, [1, -1]), row(0, [3, -3])],
    }),
    value: -2,
    step: [1, 1],
  },
  {
    name: 'a whole face of solutions',
    subproblem: pose([row(0, [1, 0]), row(0, [0, 1])], { lower: [0, -2], upper: [3, 1] }),
    value: 0,
  },
  {
    name: 'a stationary point',
    subproblem: pose([row(0, [1, 2], round), row(0, [-1, -2], round)]),
    value: 0,
    step: [0, 0],
  },
  {
    name: 'a lifted absolute value',
    subproblem: pose([row(0, [-3, 1], { diagonal: Float64Array.of(1, 0) })], {
      constraints: [row(0, [1, -1]), row(0, [-1, -1])],
    }),
    value: -2,
    step: [2, 2],
    multipliers: { constraints: [1, 0] },
  },
  {
    name: 'a huge objective and a tiny constraint',
    subproblem: pose([row(0, [3e6, 4e6])], { constraints: [unitDisc(1e-6)] }),
    value: -5e6,
    step: [-0.6, -0.8],
  },
  {
    name: 'a tiny objective and a huge constraint',
    subproblem: pose([row(0, [3e-6, 4e-6])], { constraints: [unitDisc(1e6)] }),
    value: -5e-6,
    step: [-0.6, -0.8],
  },
  {
    name: 'bounds and rows that are far away',
    subproblem: pose([row(0, [1, -2], round)], {
      constraints: [row(-1e8, [1, 1], round)],
      lower: [-1e9, -1e9],
      upper: [1e9, 1e9],
    }),
    value: -2.5,
    step: [-1, 2],
  },
  {
    name: 'a very short step',
    subproblem: pose([row(0, [1, 1e-7], round)], { lower: [0, -1] }),
    value: -5e-15,
    step: [0, -1e-7],
  },
  {
    name: 'a very steep bowl outside a half-plane',
    subproblem: pose([row(0, [0, 0], { diagonal: 1e8 })], { constraints: [row(1, [-1, -1])] }),
    value: 2.5e7,
    step: [0.5, 0.5],
  },
  {
    name: 'a tiny row that is far from d = 0',
    subproblem: pose([row(0, [0, 0], { diagonal: 1e-9 })], { constraints: [row(1, [-1e-5, -1e-5])] }),
    value: 2.5,
    step: [5e4, 5e4],
  },
  {
    name: 'two hundred forms of two equalities, which agree only to round-off',
    subproblem: pose([row(0, [1, 0, -1], round)], {
      equalities: Array.from({ length: 200 }, (_, k) => {
        const [a, b] = [Math.sin(k), Math.cos(3 * k)]
        return row(-0.3 * a - 0.1 * b, [a, a + b, b])
      }),
    }),
    value: 0.2 + 0.07 / 3,
    step: [0.5 / 3, 0.4 / 3, -0.1 / 3],
  },
]

const diagonalMatrix = (...values: number[]): Subproblem['indefinite'] => ({
  rows: Int32Array.from(values.keys()),
  columns: Int32Array.from(values.keys()),
  values: Float64Array.from(values),
})

/** These are convex where it counts, so the step must be Newton's. `value` leaves out the indefinite term. */
export const INDEFINITE: readonly KnownSubproblem[] = [
  {
    name: 'a saddle that is convex along its equality',
    subproblem: { ...pose([row(0, [3, 0])], { equalities: [row(0, [1, -2])] }), indefinite: diagonalMatrix(1, -1) },
    value: -12,
    step: [-4, -2],
    multipliers: { equalities: [1] },
  },
  {
    name: 'a saddle that is convex along its active bound',
    subproblem: {
      ...pose([row(0, [1, -5], round)], { lower: [-9, 0], upper: [9, 1] }),
      indefinite: diagonalMatrix(1, -3),
    },
    value: -4.875,
    step: [-0.5, 1],
    multipliers: { bounds: [0, 7] },
  },
]

export const WITHOUT_SOLUTION: readonly { readonly name: string; readonly subproblem: Subproblem }[] = [
  {
    name: 'rows that conflict',
    subproblem: pose([row(0, [1, 1], round)], { constraints: [row(1, [1, 1]), row(1, [-1, -1])] }),
  },
  {
    name: 'a disc and a far half-plane',
    subproblem: pose([row(0, [1, 0])], { constraints: [unitDisc(), row(3, [-1, -1])] }),
  },
  {
    name: 'an endless descent',
    subproblem: pose([row(0, [-1, 0], { diagonal: Float64Array.of(0, 1) })], { lower: [0, -1] }),
  },
  {
    name: 'contradictory equalities',
    subproblem: pose([row(0, [0, 0], round)], { equalities: [row(-1, [1, 1]), row(-2, [1, 1])] }),
  },
  {
    name: 'an endless descent along an equality',
    subproblem: pose([row(0, [-1, -1])], { equalities: [row(0, [1, -1])] }),
  },
  { name: 'NaN in a row', subproblem: pose([row(0, [Number.NaN, 1], round)]) },
]
