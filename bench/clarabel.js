// A cone program is { cost, rows, cones }: minimise cost · z, where each row stands for limit − Σ entry · z[j] over its
// terms [j, entry]. The last rows form second-order cones of the sizes in `cones`, and the others are at least 0.
import { loadWasm } from 'cvxjs'

const engine = await loadWasm()

/** Does all the conversion, and returns the call that solves. That gives z, or nothing. */
export function solveCones(program, tolerance) {
  const { cost, cones } = program
  const { starts, indices, entries, limits, linearRows } = byColumns(program)
  const noHessian = [new Uint32Array(cost.length + 1), new Uint32Array(), new Float64Array()]
  const matrix = [Uint32Array.from(starts), Uint32Array.from(indices), Float64Array.from(entries)]
  const data = [...noHessian, Float64Array.from(cost), ...matrix, Float64Array.from(limits), cost.length, limits.length]
  const cone = JSON.stringify({ zero: 0, nonneg: linearRows, soc: cones, exp: 0, power: [] })
  const settings = JSON.stringify({
    verbose: false,
    max_iter: 200,
    time_limit: 600,
    tol_gap_abs: tolerance,
    tol_gap_rel: tolerance,
  })
  return () => {
    const { status, x } = engine.solve(...data, cone, settings)
    return status === 'optimal' ? x : undefined
  }
}

export function byColumns({ cost, rows, cones }) {
  const columns = cost.map(() => [])
  for (const [i, { terms }] of rows.entries()) for (const [j, entry] of terms) columns[j].push([i, entry])
  const starts = [0]
  for (const column of columns) starts.push(starts.at(-1) + column.length)
  const cells = columns.flat()
  return {
    starts,
    indices: cells.map(([i]) => i),
    entries: cells.map(([, entry]) => entry),
    limits: rows.map(({ limit }) => limit),
    linearRows: cones.reduce((rest, size) => rest - size, rows.length),
  }
}
