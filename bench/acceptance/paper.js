// Algorithm 1 on the paper's problem types: the first subproblem's value, feasibility, descent and convergence.
// With --seeds N, also on N generated instances of each type.
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { paperInstance } from '@majorant/generators'
import { loadProblem, solve } from 'majorant'
import { median, nonEmpty, openFolder, verdict, wholeNumber } from './folder.js'

const { folder, options, answers } = await openFolder({ seeds: { type: 'string', default: '0' } })
const seeds = wholeNumber(options, 'seeds', 0)
const dot = (a, x) => a.reduce((sum, entry, j) => sum + entry * x[j], 0)

for (const [name, cases] of answers) {
  const file = join(folder, `${name}.json`)
  const problem = await loadProblem(file)
  // The functions are worked out here from the raw data, so that the library is not its own judge.
  const { parameters, objectives } = JSON.parse(await readFile(file, 'utf8'))
  const { U, V, A, b } = parameters
  const m = Object.keys(objectives).length
  const valuesAt = (x) =>
    b.map((constant, r) => dot(U[r], x) ** 2 / 2 - dot(V[r], x) ** 2 / 2 + dot(A[r], x) + constant)
  let [error, violation, rise, converged] = [0, 0, -Infinity, 0]
  const iterations = []
  for (const { start, firstModelDecrease } of nonEmpty(cases)) {
    const result = await solve(problem, { start, plain: true, trace: true, backend: options.backend })
    error = Math.max(error, Math.abs(result.trace[0].modelDecrease / firstModelDecrease - 1))
    const path = [start, ...result.trace.map(({ x }) => x)].map(({ x }) => valuesAt(x))
    for (const [k, values] of path.entries()) {
      violation = Math.max(violation, ...values.slice(m))
      if (k > 0) rise = Math.max(rise, ...values.slice(0, m).map((value, i) => value - path[k - 1][i]))
    }
    if (result.status === 'converged') converged++
    iterations.push(result.iterations)
  }
  // This file's sums round differently from the library's, hence the allowance on the rise.
  verdict(
    error <= 1e-6 && violation <= 1e-9 && rise <= 1e-11 && converged === cases.length,
    `${name} on ${options.backend}: ${converged} of ${cases.length} converged, first value off by ${error.toExponential(1)}, ` +
      `largest h ${violation.toExponential(1)}, largest rise ${rise.toExponential(1)}, median ${median(iterations)} iterations`,
  )
}

for (const type of seeds === 0 ? [] : [1, 2, 3]) {
  const statuses = []
  for (let seed = 1; seed <= seeds; seed++) {
    const { problem, starts } = paperInstance({ type, seed })
    for (const start of starts(10))
      statuses.push((await solve(problem, { start, plain: true, backend: options.backend })).status)
  }
  const converged = statuses.filter((status) => status === 'converged').length
  verdict(
    converged === statuses.length,
    `generated Type ${type} on ${options.backend}: ${converged} of ${statuses.length} converged`,
  )
}
