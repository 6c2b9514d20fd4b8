// Maros-Meszaros QPs. Our OSQP must match the C library; the other engines must be right or say that they failed.
import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { highsEngine } from '@majorant/backend-highs'
import { osqpEngine } from '@majorant/backend-osqp'
import { quadprogEngine } from '@majorant/backend-quadprog'
import { solveQp } from '@majorant/core/internal'
import { median, nonEmpty, refuse, verdict } from './folder.js'

/** The share of the problems that quadprog and HiGHS must solve. */
const LEAST_RIGHT = 0.95

const [folder, ...extra] = process.argv.slice(2)
if (!folder || extra.length > 0) refuse('Give the folder of QPs, and nothing else.')
const files = nonEmpty(
  (await readdir(folder).catch((error) => refuse(error.message))).filter((file) => file.endsWith('.json')),
)
const problems = await Promise.all(files.map(async (file) => JSON.parse(await readFile(join(folder, file), 'utf8'))))

/** The file's last n rows are the bounds. */
function qpOf({ n, m, P, q, A, l, u }) {
  const hessian = new Float64Array(n * n)
  const rows = new Float64Array(m * n)
  for (const [k, value] of P.values.entries())
    hessian[P.rows[k] * n + P.cols[k]] = hessian[P.cols[k] * n + P.rows[k]] = value
  for (const [k, value] of A.values.entries()) rows[A.rows[k] * n + A.cols[k]] = value
  const [from, to] = [
    Float64Array.from(l, (limit) => limit ?? -Infinity),
    Float64Array.from(u, (limit) => limit ?? Infinity),
  ]
  return {
    hessian,
    cost: Float64Array.from(q),
    rows: rows.slice(0, -n * n),
    rowLower: from.slice(0, -n),
    rowUpper: to.slice(0, -n),
    lower: from.slice(-n),
    upper: to.slice(-n),
  }
}

const errorOf = (objective, { optimum }) => Math.abs(objective - optimum) / Math.max(1, Math.abs(optimum))

function errorAt(x, problem) {
  const { P, q, r } = problem
  const quadratic = P.values.reduce(
    (sum, value, k) => sum + value * x[P.rows[k]] * x[P.cols[k]] * (P.rows[k] === P.cols[k] ? 0.5 : 1),
    0,
  )
  return errorOf(
    q.reduce((sum, entry, j) => sum + entry * x[j], quadratic + r),
    problem,
  )
}

const ratios = []
const missed = []
for (const problem of nonEmpty(problems.filter(({ osqp }) => osqp.status === 'solved'))) {
  const answer = osqpEngine().solve(qpOf(problem), {})
  const isRight =
    answer.status === 'solved' && errorAt(answer.x, problem) <= Math.max(2e-6, errorOf(problem.osqp.objective, problem))
  if (!isRight)
    missed.push(`${problem.name} (${answer.status}, error ${answer.x && errorAt(answer.x, problem).toExponential(1)})`)
  ratios.push(answer.iterations / problem.osqp.iterations)
}
verdict(
  missed.length === 0,
  `osqp: ${ratios.length - missed.length} of the ${ratios.length} that the C library solves, as accurately ${missed.join(', ')}`,
)
verdict(median(ratios) <= 2, `osqp: median ${median(ratios).toFixed(2)} times the C library's iterations (at most 2)`)

for (const engine of [quadprogEngine(), highsEngine()]) {
  const [right, wrong, failed] = [[], [], []]
  for (const problem of problems) {
    const answer = await solveQp(engine, qpOf(problem))
    const group = answer.status !== 'solved' ? failed : errorAt(answer.x, problem) <= 2e-6 ? right : wrong
    group.push(problem.name)
  }
  verdict(
    wrong.length === 0 && right.length >= LEAST_RIGHT * problems.length,
    `${engine.name}: ${right.length} right, ${wrong.length} wrong [${wrong}], ${failed.length} reported as not solved [${failed}]`,
  )
}
