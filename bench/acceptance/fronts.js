// Fronts of 100 points against pymoo's recorded hypervolume, and the portfolios against their published frontiers.
import { execFileSync } from 'node:child_process'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { front, hypervolume, loadProblem, objectiveVectors, parseTable } from 'majorant'
import { median, verdict } from './folder.js'

const EXAMPLE = join(import.meta.dirname, '../../examples/portfolio.js')
const options = { backend: { type: 'string', default: 'native' }, seeds: { type: 'string', default: '5' } }
const { values, positionals } = parseArgs({ allowPositionals: true, options })
const [folder, ...names] = positionals
const { method: _, ...baselines } = JSON.parse(await readFile(join(folder, 'baselines.json'), 'utf8'))

/** How far a point's variance is from the published frontier's at its return. The frontier is a list of both. */
function distanceFrom(frontier, [variance, loss]) {
  const above = Math.min(Math.max(frontier.findLastIndex(([, gain]) => gain <= -loss) + 1, 1), frontier.length - 1)
  const [[v0, r0], [v1, r1]] = [frontier[above - 1], frontier[above]]
  return Math.abs(variance / (v0 + ((v1 - v0) * (-loss - r0)) / (r1 - r0)) - 1)
}

const chosen = Object.entries(baselines).filter(([name]) => names.length === 0 || names.includes(name))
let better = 0
for (const [name, { ideal, nadir, referenceHypervolume, nsga, smsemoa, reference }] of chosen) {
  const problem = await loadProblem(join(folder, `${name}.yaml`))
  const results = []
  for (let seed = 1; seed <= Number(values.seeds); seed++)
    results.push(await front(problem, { seed, backend: values.backend }))
  const ratios = results.map((result) => {
    const scaled = objectiveVectors(result).map((point) =>
      point.map((value, i) => (value - ideal[i]) / (nadir[i] - ideal[i])),
    )
    return (
      hypervolume(
        scaled,
        ideal.map(() => 1.1),
      ) / referenceHypervolume
    )
  })
  const rival = Math.max(nsga.ratio, smsemoa?.ratio ?? 0)
  if (median(ratios) > rival) better++
  const isSound = results.every(
    ({ status, points }) =>
      status === 'converged' && points.length <= 100 && points.every((point) => point.maxViolation <= 1e-8),
  )
  const typical = (key) => median(results.map((result) => result[key]))
  verdict(
    isSound && median(ratios) >= rival - 0.002,
    `${name}: ${median(ratios).toFixed(5)} (least ${Math.min(...ratios).toFixed(5)}) against ${rival}, ${typical('solves')} solves, ` +
      `${typical('failedSolves')} failed, ${typical('evaluations')} evaluations, ${typical('seconds').toFixed(2)} s${isSound ? '' : ', UNSOUND'}`,
  )
  if (reference !== 'published') continue
  const frontier = parseTable(await readFile(join(folder, `${name}.front.csv`))).rows.sort((a, b) => a[1] - b[1])
  const farthest = Math.max(...results.flatMap(objectiveVectors).map((point) => distanceFrom(frontier, point)))
  verdict(farthest <= 1e-3, `${name}: every variance within ${(100 * farthest).toFixed(3)}% of the published frontier`)

  const files = ['means', 'covariance'].map((kind) => join(folder, `${name}.${kind}.csv`))
  const { kernels, before, after } = JSON.parse(execFileSync(process.execPath, [EXAMPLE, ...files]))
  const distance = distanceFrom(frontier, [after.variance, -after.return])
  const isBetter = after.variance < before.variance && after.return > before.return
  verdict(
    isBetter && distance <= 1e-3 && kernels === 'simd',
    `${name}: the example beats equal weights and ends ${(100 * distance).toFixed(3)}% from the frontier, on ${kernels}`,
  )
}
verdict(2 * better >= chosen.length, `above pymoo's better algorithm on ${better} of ${chosen.length}`)
