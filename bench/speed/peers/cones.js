// Clarabel and SCS. `prepare` does all the conversion, and returns the call to time, which gives the step or nothing.
import { byColumns, solveCones } from '../../clarabel.js'

const scsModule = await import('scs-solver').then(
  ({ default: create }) => create(),
  () => undefined,
)

/** It also checks the other solvers' answers, so it is the one peer that must be there. */
export const clarabel = {
  prepare(subproblem, tolerance) {
    const solve = solveCones(coneProgram(subproblem), tolerance)
    return () => solve()?.slice(0, subproblem.size)
  },
}

export const scs = scsModule && {
  prepare(subproblem, tolerance) {
    const program = coneProgram(subproblem)
    const { cost, cones } = program
    const { starts, indices, entries, limits, linearRows } = byColumns(program)
    const data = { m: limits.length, n: cost.length, A_x: entries, A_i: indices, A_p: starts, b: limits, c: cost }
    const cone = { z: 0, l: linearRows, q: cones, qsize: cones.length }
    const settings = new scsModule.ScsSettings()
    scsModule.setDefaultSettings(settings)
    Object.assign(settings, { epsAbs: tolerance, epsRel: tolerance, verbose: 0, maxIters: 20_000 })
    return () => {
      const { status, x } = scsModule.solve(data, cone, settings)
      return status === 'SOLVED' ? x.slice(0, subproblem.size) : undefined
    }
  },
}

/**
 * The subproblem in z = (d, t, s). Each s bounds half a squared length, so the
 * rows are linear. All isotropic rows share one s, which makes the program far smaller than a cone for each would.
 */
function coneProgram({ size, objectives, constraints, lower, upper }) {
  const t = size
  const sparse = (vector) => Array.from(vector, (entry, j) => [j, entry])
  const identity = Array.from(lower, (_, j) => [[j, 1]])
  const squared = []
  const boundOn = (vector) => t + (squared.indexOf(vector) + 1 || squared.push(vector))

  const linear = [...objectives, ...constraints].map(({ constant, gradient, curvature: { diagonal, factors } }, r) => {
    const bend = factors ? [boundOn([sparse(factors[0])]), 1] : [boundOn(identity), diagonal]
    return { terms: [...sparse(gradient), bend, ...(r < objectives.length ? [[t, -1]] : [])], limit: -constant }
  })
  for (let j = 0; j < size; j++)
    linear.push({ terms: [[j, 1]], limit: upper[j] }, { terms: [[j, -1]], limit: -lower[j] })
  // |v|² / 2 ≤ s exactly when |(s − 1/2, v)| ≤ s + 1/2.
  const conic = squared.flatMap((vector, k) => [
    ...[0.5, -0.5].map((limit) => ({ terms: [[t + 1 + k, -1]], limit })),
    ...vector.map((terms) => ({ terms, limit: 0 })),
  ])
  const rows = [...linear, ...conic]
  const cost = Array.from({ length: t + 1 + squared.length }, (_, j) => Number(j === t))
  return { cost, rows, cones: squared.map((vector) => vector.length + 2) }
}
