import { fileURLToPath } from 'node:url'
import { front, loadProblem } from 'majorant'
import { scratchFile, scratchPath } from '../files.js'
import { feasibleVectors, scaledHypervolume } from '../front-quality.js'
import { milliseconds, skipped, table, times } from '../report.js'
import { median, medianRuns, runProcess } from '../timing.js'

const SOURCE = fileURLToPath(new URL('../peers/nsga2.cpp', import.meta.url))
const SEEDS = [1, 2, 3]
const USUAL_GENERATIONS = 250
const MOST_GENERATIONS = 2500

const zdt = (shape) => ({
  variables: { x: { size: 30, min: 0, max: 1 } },
  define: { g: '1 + 9*sum(x[i] for i in 2..30)/29' },
  objectives: { f1: 'x[1]', f2: `g*(1 - ${shape})` },
})
const dtlz2 = {
  variables: { x: { size: 12, min: 0, max: 1 } },
  define: { r: '1 + sum((x[i] - 0.5)^2 for i in 3..12)', a: 'pi*x[1]/2', b: 'pi*x[2]/2' },
  objectives: { f1: 'r*cos(a)*cos(b)', f2: 'r*cos(a)*sin(b)', f3: 'r*sin(a)' },
}
/** pagmo has these built in. Its NSGA-II takes no constraints. */
const PROBLEMS = [
  { name: 'zdt1', document: zdt('sqrt(x[1]/g)'), ideal: [0, 0], nadir: [1, 1] },
  { name: 'zdt3', document: zdt('sqrt(x[1]/g) - sin(10*pi*x[1])*x[1]/g'), ideal: [0, -0.7734], nadir: [0.8518, 1] },
  { name: 'dtlz2', document: dtlz2, ideal: [0, 0, 0], nadir: [1, 1, 1] },
]

export async function section({ seconds }) {
  const program = scratchPath('nsga2')
  const build = runProcess('g++', [
    '-O3',
    '-march=native',
    '-std=c++17',
    SOURCE,
    '-o',
    program,
    '-lpagmo',
    '-lboost_serialization',
  ])
  if (build.status !== 0) return skipped('pagmo', 'it needs g++ and libpagmo-dev')
  const rows = []
  for (const { name, document, ...corners } of PROBLEMS) {
    const problem = await loadProblem(scratchFile(`${name}.json`, document))
    const races = []
    for (const seed of SEEDS) {
      const history = pagmoHistory(program, name, seed, corners)
      races.push(await race(history, (options) => ourFront(problem, { seed, ...options }, corners, seconds / 10)))
    }
    for (const [k, level] of [`pagmo's after ${USUAL_GENERATIONS} generations`, "Majorant's whole front"].entries()) {
      const [volume, ours, theirs] = ['volume', 'ours', 'theirs'].map((key) =>
        median(races.map((levels) => levels[k][key])),
      )
      rows.push([name, `${volume.toFixed(4)}, ${level}`, timeOrNever(ours), timeOrNever(theirs), times(theirs / ours)])
    }
  }
  return table(['Problem', 'Hypervolume to reach', 'Majorant', 'pagmo NSGA-II', 'Speed-up'], rows)
}

/** How long each side takes to reach the other's usual result. */
async function race(history, run) {
  const pagmoTime = (volume) => history.find((state) => state.volume >= volume)?.seconds ?? Infinity
  const usual = history.find(({ generation }) => generation === USUAL_GENERATIONS).volume
  const whole = await run({})
  let enough = whole.volume >= usual ? whole.seconds : Infinity
  for (let budget = 0.8 * whole.evaluations; budget >= 1; budget *= 0.8) {
    const part = await run({ maxEvaluations: Math.ceil(budget) })
    if (part.volume < usual) break
    enough = Math.min(enough, part.seconds)
  }
  return [
    { volume: usual, ours: enough, theirs: pagmoTime(usual) },
    { volume: whole.volume, ours: whole.seconds, theirs: pagmoTime(whole.volume) },
  ]
}

async function ourFront(problem, options, corners, seconds) {
  const [run] = await medianRuns([() => front(problem, { points: 100, ...options })], seconds)
  const volume = scaledHypervolume(await feasibleVectors(problem, run.answer.points), corners)
  return { seconds: run.seconds, evaluations: run.answer.evaluations, volume }
}

function pagmoHistory(program, name, seed, corners) {
  const lines = runProcess(program, [name, seed, MOST_GENERATIONS].map(String)).stdout.trim().split('\n')
  return lines.map((line) => {
    const { vectors, ...state } = JSON.parse(line)
    return { ...state, volume: scaledHypervolume(vectors, corners) }
  })
}

const timeOrNever = (seconds) => (seconds === Infinity ? 'not reached' : milliseconds(seconds))
