// Fronts of problems posed as one costly function, after 100 and 300 calls, against NSGA-II's recorded hypervolume.
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { front, loadProblem } from 'majorant'
import { asSimulation } from '../simulated.js'
import { feasibleVectors, scaledHypervolume } from '../speed/front-quality.js'
import { attempt, median, openFolder, verdict, wholeNumber } from './folder.js'

const LEAST_MEDIANS = { 100: 0.975, 300: 0.99 }
const extraOptions = { seeds: { type: 'string', default: '3' }, batch: { type: 'string', default: '8' } }
const { folder, options, answers, isWhole } = await openFolder(extraOptions, {
  file: 'budgets.json',
  notProblems: ['method'],
})
const baselines = JSON.parse(await readFile(join(folder, 'baselines.json'), 'utf8'))

/** Only the calls that were seen and each point's x are trusted. */
async function run(name, maxEvaluations, seed) {
  const formulas = await loadProblem(join(folder, `${name}.yaml`))
  const called = []
  const problem = asSimulation(formulas, (x) => called.push(x.join()))
  const settings = { maxEvaluations, seed, backend: options.backend, batch: wholeNumber(options, 'batch') }
  const { result, error, cpuSeconds } = await attempt(() => front(problem, settings))
  if (error) throw error
  const vectors = await feasibleVectors(formulas, result.points)
  const isSound =
    called.length <= maxEvaluations &&
    vectors.length === result.points.length &&
    vectors.length <= 100 &&
    result.points.every(({ x }) => called.includes(x.join()))
  const ratio = scaledHypervolume(vectors, baselines[name]) / baselines[name].referenceHypervolume
  return { ratio, isSound, milliseconds: (1000 * cpuSeconds) / called.length }
}

for (const [budget, leastMedian] of Object.entries(LEAST_MEDIANS)) {
  const ratios = []
  for (const [name, recorded] of answers) {
    const runs = []
    for (let seed = 1; seed <= wholeNumber(options, 'seeds'); seed++) runs.push(await run(name, Number(budget), seed))
    const [ratio, milliseconds] = ['ratio', 'milliseconds'].map((key) => median(runs.map((each) => each[key])))
    const { nsga, prototype } = recorded[budget]
    const isSound = runs.every((each) => each.isSound)
    ratios.push(ratio)
    verdict(
      isSound && ratio > nsga,
      `${name}, ${budget} calls: ${ratio.toFixed(4)} (least ${Math.min(...runs.map((each) => each.ratio)).toFixed(4)}) against ` +
        `${nsga} for NSGA-II and ${prototype} for plain interpolation, ${milliseconds.toFixed(1)} ms of CPU a call${isSound ? '' : ', UNSOUND'}`,
    )
  }
  if (isWhole)
    verdict(
      median(ratios) >= leastMedian,
      `median after ${budget} calls: ${median(ratios).toFixed(4)}, for ${leastMedian}`,
    )
}
