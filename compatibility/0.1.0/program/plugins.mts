// A surrogate, a QP engine, a backend and an executor, written against 0.1.0.
import type {
  Approximation,
  Backend,
  Model,
  Problem,
  Qp,
  QpEngine,
  QpSolution,
  Quadratic,
  RunContext,
  StepReview,
  Subproblem,
  SubproblemSolution,
  Surrogate,
} from '@majorant/core'
import { sequentialQp } from '@majorant/core/plugin'
import { type Executor, type Job, type JobResult, localExecutor } from '@majorant/front'

const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Array.from(a).reduce((sum, entry, j) => sum + entry * b[j], 0)

/** Σ log cosh(x − centre), whose second derivative is at most 1. */
export function logCosh(centre: readonly number[], reviews: StepReview[] = []): Surrogate {
  const start = (run: RunContext): Approximation => ({
    value: (x) => run.shared(centre, () => centre).reduce((sum, c, j) => sum + Math.log(Math.cosh(x[j] - c)), 0),
    model: (y, value): Model => ({
      constant: value,
      gradient: y.map((entry, j) => Math.tanh(entry - centre[j])),
      curvature: { diagonal: 1 },
    }),
    review: (review) => void reviews.push(review),
  })
  return { kind: 'log-cosh', convex: true, start }
}

/** Gauss-Jordan elimination of a positive definite matrix. */
function inverse(rows: number[][]): number[][] {
  const n = rows.length
  const wide = rows.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))])
  for (let k = 0; k < n; k++) {
    wide[k] = wide[k].map((entry, _, row) => entry / row[k])
    for (let i = 0; i < n; i++) if (i !== k) wide[i] = wide[i].map((entry, j, row) => entry - row[k] * wide[k][j])
  }
  return wide.map((row) => row.slice(n))
}

/** Hildreth's method, with a proximal term. */
function hildreth({ hessian, cost, rows, rowLower, rowUpper, lower, upper }: Qp): QpSolution {
  const [n, m] = [cost.length, rowLower.length]
  const rowsOf = (matrix: Float64Array, count: number): number[][] =>
    Array.from({ length: count }, (_, i) => [...matrix.subarray(i * n, (i + 1) * n)])
  const inverted = inverse(rowsOf(hessian, n).map((row, i) => row.with(i, row[i] + 1)))
  const normals = [...rowsOf(rows, m), ...Array.from(cost, (_, i) => Array.from(cost, (_, j) => Number(i === j)))]
  const from = [...rowLower, ...lower]
  const to = [...rowUpper, ...upper]
  const responses = normals.map((normal) => inverted.map((row) => dot(row, normal)))
  const multipliers = new Float64Array(m + n)
  let x = new Float64Array(n)
  for (let sweep = 0; sweep < 500; sweep++) {
    const pull = x.map((entry, j) => entry - cost[j] - normals.reduce((sum, a, i) => sum + multipliers[i] * a[j], 0))
    x = x.map((_, j) => dot(inverted[j], pull))
    for (const [i, normal] of normals.entries()) {
      const give = dot(normal, responses[i])
      if (give === 0) continue
      const released = dot(normal, x) + give * multipliers[i]
      const change = (released - Math.min(Math.max(released, from[i]), to[i])) / give - multipliers[i]
      multipliers[i] += change
      x = x.map((entry, j) => entry - change * responses[i][j])
    }
  }
  return { status: 'solved', x, rowMultipliers: multipliers.slice(0, m), boundMultipliers: multipliers.slice(m) }
}

export const engine: QpEngine = { name: 'hildreth', solve: hildreth }

/** A backend that reads, and returns, only the members that 0.1.0 had. */
export function narrow(inner: Backend = sequentialQp(engine)): Backend {
  const known = ({ constant, gradient, curvature: c }: Quadratic): Quadratic => ({
    constant,
    gradient,
    curvature: c && { diagonal: c.diagonal, factors: c.factors, dense: c.dense },
  })
  return {
    name: 'narrow',
    async solve({ size, objectives, constraints, equalities, lower, upper }: Subproblem): Promise<SubproblemSolution> {
      const { status, step, multipliers } = await inner.solve({
        size,
        objectives: objectives.map(known),
        constraints: constraints.map(known),
        equalities,
        lower,
        upper,
      })
      return { status, step, multipliers }
    },
  }
}

/** Sends each job, and its result, through JSON, as an executor on another machine would. */
export function overJson(problem: Problem, backend: Backend, kinds: Set<'evaluate' | 'solve'>): Executor {
  const remote = localExecutor(problem, { backend })
  return {
    async run(job: Job, signal): Promise<JobResult> {
      kinds.add(job.kind)
      return JSON.parse(JSON.stringify(await remote.run(JSON.parse(JSON.stringify(job)), signal)))
    },
  }
}
