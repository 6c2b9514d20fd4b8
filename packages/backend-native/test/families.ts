// Families of subproblems that are hard for an interior point, each in its own way.
import { scaleCurvature, seededRandom } from '@majorant/core/plugin'
import { randomSubproblem } from '@majorant/core/testing'
import { box, filled, listed, sparse } from './helpers.js'

/** Nearly flat rows in a wide box. */
export function flat(seed) {
  const { lower, upper, constraints, ...rest } = randomSubproblem(seed)
  return {
    ...rest,
    lower: lower.map((bound) => 1e4 * bound),
    upper: upper.map((bound) => 1e4 * bound),
    constraints: constraints.map((row) => ({
      ...row,
      curvature: row.curvature && scaleCurvature(row.curvature, 1e-4),
    })),
  }
}

/** A random subproblem in units that make its step a billion long. */
export function far(seed) {
  const { lower, upper, objectives, constraints, ...rest } = randomSubproblem(seed)
  const stretched = ({ constant, gradient, curvature }) => ({
    constant: 1e9 * constant,
    gradient,
    curvature: curvature && scaleCurvature(curvature, 1 / 1e9),
  })
  return {
    ...rest,
    lower: lower.map((bound) => 1e9 * bound),
    upper: upper.map((bound) => 1e9 * bound),
    objectives: objectives.map(stretched),
    constraints: constraints.map(stretched),
  }
}

/** Two balls beside other rows. They miss each other if the gap is positive. */
export function twoBalls(seed, gap) {
  const subproblem = randomSubproblem(seed)
  const ball = (side) => ({ constant: gap, gradient: sparse([0], [side]), curvature: { diagonal: 1 } })
  return { ...subproblem, constraints: [...subproblem.constraints, ball(1), ball(-1)] }
}

/** Rows with curvature of rank one, over many more variables with bounds. */
export function lowRank(seed, size = 50) {
  const random = seededRandom(seed)
  const vector = (length) => filled(size, () => length * (random() - 0.5))
  const row = (constant) => ({ constant, gradient: vector(1), curvature: { factors: [vector(3)] } })
  return {
    ...box(size, 5),
    objectives: listed(1 + (seed % 5), () => row(0)),
    constraints: listed(8, () => row(-random())),
  }
}

/** The same from a corner of the box, so that the rows are huge a little way inside it. */
export function fromCorner(seed, size) {
  const subproblem = lowRank(seed, size)
  for (const { curvature } of [...subproblem.objectives, ...subproblem.constraints])
    curvature.factors[0] = curvature.factors[0].map((entry) => entry + 1)
  return { ...subproblem, lower: filled(size, () => 0), upper: filled(size, () => 10) }
}

/** One dense row, which curves less and less along the variables. */
export const ellipsoid = (size) => ({
  ...box(size, 10),
  objectives: [{ constant: 0, gradient: filled(size, (j) => 1 + Math.sin(j) ** 2) }],
  constraints: [
    {
      constant: -1,
      gradient: filled(size, (j) => -1 / (1 + j / 50)),
      curvature: { diagonal: filled(size, (j) => 1 / (1 + j) ** 2) },
    },
  ],
})

/** A curve with these variables held at 0, second differences of at most `bend(j)`, and first ones within ± `slope`. */
function curve(size, bound, { objective, held, bend, slope }) {
  const bends = listed(size - 2, (j) => ({ constant: -bend(j), gradient: sparse([j, j + 1, j + 2], [1, -2, 1]) }))
  const slopes = [1, -1].flatMap((sign) =>
    listed(size - 1, (j) => ({ constant: -slope, gradient: sparse([j, j + 1], [-sign, sign]) })),
  )
  const subproblem = { ...box(size, bound), objectives: [objective], constraints: [...bends, ...slopes] }
  for (const j of held) subproblem.lower[j] = subproblem.upper[j] = 0
  return subproblem
}

/** The highest curve that starts level. It bends as hard as it may, until it is as steep as it may be. */
export function ramp(size, height) {
  const [bend, slope] = [(2 * height) / (size - 1) ** 2, (1.2 * height) / size]
  const objective = { constant: 0, gradient: filled(size, () => -1) }
  let level = 0
  return {
    subproblem: curve(size, 2 * height, { objective, held: [0, 1], bend: () => bend, slope }),
    answer: filled(size, (j) => (level += Math.min(Math.max(j - 1, 0) * bend, slope))),
  }
}

/** The curve nearest to 0 whose first half must bend down. It needs a first slope of just over 3 height / size. */
export function arch(size, height, steepest) {
  return curve(size, 2 * height, {
    objective: { constant: 0, gradient: sparse([], []), curvature: { diagonal: 1 } },
    held: [0, size - 1],
    bend: (j) => (j < size / 2 ? (-8 * height) / (size - 1) ** 2 : 0),
    slope: (steepest * height) / size,
  })
}
