import type { Subproblem } from '../api/backend.js'
import type { SparseVector } from '../linalg/coefficients.js'
import type { Affine, Quadratic } from '../linalg/quadratic.js'

const filled = (size: number, entry: (j: number) => number): Float64Array =>
  Float64Array.from({ length: size }, (_, j) => entry(j))
const listed = <T>(count: number, item: (k: number) => T): T[] => Array.from({ length: count }, (_, k) => item(k))
const sparse = (indices: number[], values: number[]): SparseVector => ({
  indices: Int32Array.from(indices),
  values: Float64Array.from(values),
})
/** Looks random, and is the same on every machine to far within the tolerances. */
const noise = (k: number): number => Math.sin(12.9898 * k + 0.37 * ((k * k) % 1013))

function pose(size: number, bound: number, parts: Pick<Subproblem, 'objectives'> & Partial<Subproblem>): Subproblem {
  return {
    size,
    constraints: [],
    equalities: [],
    lower: filled(size, () => -bound),
    upper: filled(size, () => bound),
    ...parts,
  }
}

/** A loaded membrane on a square grid, under a roof that is given as rows in one variable each. */
function membrane(variables: number): Subproblem {
  const side = Math.round(Math.sqrt(variables))
  const size = side * side
  const h = 1 / (side - 1)
  const roof = (j: number): number =>
    h * Math.min(j % side, side - 1 - (j % side), Math.floor(j / side), side - 1 - Math.floor(j / side))
  const across = listed(size, (j) => j)
    .filter((j) => (j + 1) % side > 0)
    .map((j) => sparse([j, j + 1], [1, -1]))
  const down = listed(size - side, (j) => sparse([j, j + side], [1, -1]))
  return pose(size, Infinity, {
    objectives: [
      { constant: 0, gradient: filled(size, () => -5 * h * h), curvature: { factors: [...across, ...down] } },
    ],
    constraints: [1, -1].flatMap((sign) =>
      listed(size, (j) => ({ constant: -roof(j), gradient: sparse([j], [sign]) })),
    ),
  })
}

/** Effort against tracking for an oscillator: a chain of equalities, bounds on a state, and states without curvature. */
function trajectory(variables: number): Subproblem {
  const steps = Math.floor(variables / 3) - 1
  const size = 3 * (steps + 1)
  const h = 10 / steps
  const target = (j: number): number => 0.8 * Math.sin((0.7 * h * j) / 3)
  const dynamics = listed(steps, (k): Affine[] => [
    { constant: 0, gradient: sparse([3 * k, 3 * k + 1, 3 * k + 3, 3 * k + 4], [-1, -h / 2, 1, -h / 2]) },
    {
      constant: 0,
      gradient: sparse(
        listed(6, (j) => 3 * k + j),
        [h / 2, -1 - h / 8, -h / 2, h / 2, 1 - h / 8, -h / 2],
      ),
    },
  ])
  const only = (part: number, entry: (j: number) => number): Float64Array =>
    filled(size, (j) => (j % 3 === part ? entry(j) : 0))
  return {
    size,
    objectives: [
      { constant: 0, gradient: only(2, () => h), curvature: { diagonal: only(2, () => 2 * h) } },
      { constant: -0.5, gradient: only(0, (j) => -2 * h * target(j)), curvature: { diagonal: only(0, () => 2 * h) } },
    ],
    constraints: [],
    equalities: [
      ...dynamics.flat(),
      { constant: -1, gradient: sparse([0], [1]) },
      { constant: 0, gradient: sparse([1], [1]) },
    ],
    lower: filled(size, (j) => [-0.6, -Infinity, -1.5][j % 3]),
    upper: filled(size, (j) => (j % 3 === 2 ? 0.5 : Infinity)),
  }
}

/** Cost against emission for five units over many periods, with a balance in each and limits on ramps. */
function dispatch(variables: number): Subproblem {
  const periods = Math.floor(variables / 5)
  const size = 5 * periods
  const objective = (slope: (unit: number) => number, curvature: number): Quadratic => ({
    constant: 0,
    gradient: filled(size, (j) => slope(j % 5) / periods),
    curvature: { diagonal: filled(size, (j) => (curvature * (1 + (j % 5))) / periods) },
  })
  return pose(size, 0.5, {
    objectives: [objective((unit) => 1 + 0.3 * unit, 0.2), objective((unit) => 2 - 0.1 * (unit - 1) ** 2, 0.1)],
    constraints: [1, -1].flatMap((sign) =>
      listed(size - 5, (j) => ({ constant: -0.1, gradient: sparse([j, j + 5], [sign, -sign]) })),
    ),
    equalities: listed(periods, (k) => ({
      constant: Math.cos(k / 4) + 0.2 * Math.sin(k),
      gradient: sparse(
        listed(5, (unit) => 5 * k + unit),
        [1, 1, 1, 1, 1],
      ),
    })),
  })
}

/** A linear program with a few dense columns: the mean of the worst losses over many scenarios, against the return. */
function scenarios(variables: number): Subproblem {
  const assets = Math.min(50, Math.ceil(variables / 10))
  const count = variables - assets - 1
  const mean = (j: number): number => 0.002 + (0.01 * j) / assets
  const loss = (s: number): SparseVector =>
    sparse(
      [...listed(assets + 1, (j) => j), assets + 1 + s],
      [...listed(assets, (j) => 0.03 * noise(s) + 0.08 * noise(s * assets + j) - mean(j)), -1, -1],
    )
  return pose(variables, Infinity, {
    objectives: [
      { constant: -0.05, gradient: filled(variables, (j) => (j < assets ? 0 : j === assets ? 1 : 20 / count)) },
      { constant: 0.02, gradient: filled(variables, (j) => (j < assets ? -mean(j) : 0)) },
    ],
    constraints: listed(count, (s) => [
      { constant: 0, gradient: loss(s) },
      { constant: 0, gradient: sparse([assets + 1 + s], [-1]) },
    ]).flat(),
    equalities: [{ constant: -1, gradient: filled(variables, (j) => Number(j < assets)) }],
    lower: filled(variables, (j) => (j < assets ? 0 : -Infinity)),
  })
}

/** A squared error with a few dense factors, against a lifted sum of absolute values. */
function lasso(variables: number): Subproblem {
  const n = Math.floor(variables / 2)
  const count = Math.min(100, Math.ceil(n / 5))
  const factors = listed(count, (i) => filled(2 * n, (j) => (j < n ? noise(i * n + j) / Math.sqrt(count) : 0)))
  const gradient = filled(2 * n, (j) =>
    factors.reduce((sum, factor) => sum - factor[j] * (3 * factor[1] - 2 * factor[7]), 0),
  )
  return pose(2 * n, Infinity, {
    objectives: [
      { constant: 0, gradient, curvature: { factors } },
      { constant: -5, gradient: filled(2 * n, (j) => Number(j >= n)) },
    ],
    constraints: [1, -1].flatMap((sign) =>
      listed(n, (j) => ({ constant: 0, gradient: sparse([j, n + j], [sign, -1]) })),
    ),
  })
}

/** A plane over a chain of overlapping discs: many short rows, each with its own curvature. */
function discs(size: number): Subproblem {
  const disc = (j: number): Quadratic => ({
    constant: -0.5 - 0.2 * noise(j),
    gradient: sparse([j], [0.1]),
    curvature: { diagonal: sparse([j + 1], [1]), factors: [sparse([j, j + 1], [1, 0.3])] },
  })
  return pose(size, 5, {
    objectives: [{ constant: 0, gradient: filled(size, (j) => noise(3 * j) - 0.5) }],
    constraints: listed(size - 1, disc),
  })
}

/** The least worst of many short rows, as in a search for a feasible point. */
function minimax(size: number): Subproblem {
  const objective = (k: number): Quadratic => {
    const j = k % (size - 2)
    return {
      constant: noise(k),
      gradient: sparse([j, j + 1, j + 2], [noise(3 * k + 1), 1, noise(3 * k + 2)]),
      curvature: { diagonal: sparse([j + 1], [0.5]) },
    }
  }
  return pose(size, 1, { objectives: listed(2 * size, objective) })
}

/** Flows on a ring with chords. The balances add up to nothing, and come again as multiples and sums, with round-off. */
function network(variables: number): Subproblem {
  const nodes = Math.floor(variables / 2)
  const size = 2 * nodes
  const flows = filled(size, (j) => 0.5 * noise(j))
  const balance = (weights: [node: number, weight: number][]): Affine => {
    const entries = new Map<number, number>()
    for (const [i, weight] of weights) {
      const arcs = [i, nodes + i, (i + nodes - 1) % nodes, nodes + ((i + nodes - 7) % nodes)]
      for (const [k, j] of arcs.entries()) entries.set(j, (entries.get(j) ?? 0) + (k < 2 ? weight : -weight))
    }
    const indices = [...entries.keys()].sort((a, b) => a - b)
    const values = indices.map((j) => entries.get(j) ?? 0)
    return {
      constant: -values.reduce((sum, value, k) => sum + value * flows[indices[k]], 0),
      gradient: sparse(indices, values),
    }
  }
  return pose(size, 0.6, {
    objectives: [
      {
        constant: 0,
        gradient: filled(size, (j) => noise(5 * j)),
        curvature: { diagonal: filled(size, (j) => (j % 3) / 2) },
      },
    ],
    equalities: listed(nodes, (i) => [
      balance([[i, 1]]),
      balance([[i, Math.PI]]),
      balance([
        [i, 0.3],
        [(i + 1) % nodes, 0.7],
      ]),
    ]).flat(),
  })
}

/** Subproblems shaped like those of large models. Each takes about the number of variables that it is to have. */
export const STRUCTURED: Readonly<Record<string, (variables: number) => Subproblem>> = {
  membrane,
  trajectory,
  dispatch,
  scenarios,
  lasso,
  discs,
  minimax,
  network,
}
