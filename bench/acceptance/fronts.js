// Fronts of 100 points against the best 100 of a reference front and pymoo's recorded hypervolume, on every seed from 1
// to --seeds, and the portfolios against their published frontiers.
import { execFileSync } from 'node:child_process'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { front, hypervolume, loadProblem, objectiveVectors, parseTable } from 'majorant'
import { attempt, median, openFolder, verdict, wholeNumber } from './folder.js'

const EXAMPLE = join(import.meta.dirname, '../../examples/portfolio.js')
const { folder, options, answers } = await openFolder(
  { seeds: { type: 'string', default: '5' } },
  { file: 'baselines.json', notProblems: ['method'] },
)
const seeds = wholeNumber(options, 'seeds')

/** How far a point's variance is from the published frontier's at its return. The frontier is a list of both. */
function distanceFrom(frontier, [variance, loss]) {
  const above = Math.min(Math.max(frontier.findLastIndex(([, gain]) => gain <= -loss) + 1, 1), frontier.length - 1)
  const [[v0, r0], [v1, r1]] = [frontier[above - 1], frontier[above]]
  return Math.abs(variance / (v0 + ((v1 - v0) * (-loss - r0)) / (r1 - r0)) - 1)
}

async function judgePortfolio(name, results) {
  const frontier = parseTable(await readFile(join(folder, `${name}.front.csv`))).rows.sort((a, b) => a[1] - b[1])
  const farthest = Math.max(...results.flatMap(objectiveVectors).map((point) => distanceFrom(frontier, point)))
  verdict(
    farthest >= 0 && farthest <= 1e-3,
    `${name}: every variance within ${(100 * farthest).toFixed(3)}% of the published frontier`,
  )

  const files = ['means', 'covariance'].map((kind) => join(folder, `${name}.${kind}.csv`))
  const { kernels, before, after } = JSON.parse(execFileSync(process.execPath, [EXAMPLE, ...files]))
  const distance = distanceFrom(frontier, [after.variance, -after.return])
  const isBetter = after.variance < before.variance && after.return > before.return
  verdict(
    isBetter && distance <= 1e-3 && kernels === 'simd',
    `${name}: the example beats equal weights and ends ${(100 * distance).toFixed(3)}% from the frontier, on ${kernels}`,
  )
}

function ratioOf(result, { ideal, nadir, referenceHypervolume }) {
  const scaled = objectiveVectors(result).map((point) =>
    point.map((value, i) => (value - ideal[i]) / (nadir[i] - ideal[i])),
  )
  return (
    hypervolume(
      scaled,
      ideal.map(() => 1.1),
    ) / referenceHypervolume
  )
}

const isSound = ({ status, points }) =>
  status === 'converged' &&
  points.length > 0 &&
  points.length <= 100 &&
  points.every((point) => point.maxViolation <= 1e-8)

let better = 0
const times = []
for (const [name, baseline] of answers) {
  const problem = await loadProblem(join(folder, `${name}.yaml`))
  const results = []
  for (let seed = 1; seed <= seeds; seed++) {
    const { result, error, cpuSeconds } = await attempt(() => front(problem, { seed, backend: options.backend }))
    if (error) throw error
    results.push({ ...result, cpuSeconds })
  }
  const ratios = results.map((result) => ratioOf(result, baseline))
  const rival = Math.max(baseline.nsga.ratio, baseline.smsemoa?.ratio ?? 0)
  const best = Math.min(1, baseline.best100)
  const typical = (key) => median(results.map((result) => result[key]))
  const missed = results.filter((result, k) => !isSound(result) || ratios[k] < best - 0.02)
  if (median(ratios) > rival) better++
  times.push(typical('cpuSeconds'))
  verdict(
    missed.length === 0 && median(ratios) >= rival - 0.002,
    `${name}: ${median(ratios).toFixed(5)} (least ${Math.min(...ratios).toFixed(5)}) against ${best} at best and pymoo's ${rival}, ` +
      `${typical('solves')} solves, ${typical('failedSolves')} failed, ${typical('evaluations')} evaluations, ` +
      `${typical('cpuSeconds').toFixed(2)} s${missed.map(({ seed, status }) => `, SEED ${seed} ${status}`).join('')}`,
  )
  if (name.startsWith('portfolio-')) await judgePortfolio(name, results)
}
verdict(2 * better >= answers.length, `above pymoo's better algorithm on ${better} of ${answers.length}`)
console.log(`     the median problem takes ${median(times).toFixed(2)} s of CPU`)
