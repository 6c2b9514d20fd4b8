// Designs with integer, stepped or catalogue variables against optima found by enumeration, and a portfolio's front.
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { front, hypervolume, loadProblem, objectiveVectors, parseProblem, parseTable, solve } from 'majorant'
import { attempt, isNear, openFolder, verdict } from './folder.js'

const MOST_SECONDS = { design: 10, portfolio: 30 }
const { folder, options, answers } = await openFolder()
const { backend } = options

/** The share of a reference front's hypervolume, with each objective scaled by the reference's range. */
function hypervolumeRatio(vectors, reference) {
  const ranges = reference[0]
    .map((_, i) => reference.map((row) => row[i]))
    .map((column) => [Math.min(...column), Math.max(...column)])
  const volume = (rows) =>
    hypervolume(
      rows.map((row) => ranges.map(([least, most], i) => (row[i] - least) / (most - least))),
      ranges.map(() => 1.1),
    )
  return volume(vectors) / volume(reference)
}

async function judge(name, task, mostSeconds, check) {
  const { result, error, cpuSeconds } = await attempt(task)
  if (error) return verdict(false, `${name}: ${error.message}`)
  const [isRight, text] = await check(result)
  verdict(
    isRight && result.status === 'converged' && cpuSeconds <= mostSeconds,
    `${name}: ${result.status}, ${result.optimality}, ${text}, ${cpuSeconds.toFixed(1)} s of CPU (at most ${mostSeconds})`,
  )
}

/** The same stocks with at most ten held, and the return as a second objective. */
async function judgePortfolioFront(file) {
  const text = (await readFile(file, 'utf8'))
    .replace(/^ {2}target:.*\n/m, '')
    .replace('sum(held) <= 4', 'sum(held) <= 10')
    .replace('constraints:', '  gain: { maximize: "dot(mu, w)" }\nconstraints:')
  const task = () => front(parseProblem(text), { backend })
  await judge('a front of at most 10 stocks', task, MOST_SECONDS.portfolio, async (result) => {
    // With the switches dropped the problem is convex, and its front bounds this one.
    const free = await front(parseProblem(text.replace(', integer: true', '')), { backend })
    const ratio = hypervolumeRatio(objectiveVectors(result), objectiveVectors(free))
    const isAllowed = ({ x: { w, held } }) =>
      held.every((flag, i) => (flag === 1 ? w[i] >= 0.01 - 1e-9 : flag === 0 && w[i] <= 1e-9)) &&
      held.filter(Boolean).length <= 10
    return [
      ratio >= 0.998 && result.points.every(isAllowed),
      `${result.points.length} points, ${ratio.toFixed(5)} of the relaxed front`,
    ]
  })
}

for (const [name, answer] of answers) {
  const file = join(folder, `${name}.yaml`)
  const task = async () => (answer.front ? front : solve)(await loadProblem(file), { backend })
  await judge(name, task, MOST_SECONDS.design, async (result) => {
    if (!answer.front) {
      const [value] = Object.values(result.objectives)
      return [
        isNear(value, answer.optimum, 1e-5) && result.maxViolation <= 1e-6,
        `${value} (${answer.optimum}), ${result.nodes} nodes`,
      ]
    }
    const ratio = hypervolumeRatio(
      objectiveVectors(result),
      parseTable(await readFile(join(folder, answer.front))).rows,
    )
    return [ratio >= 0.998, `${result.points.length} points (${answer.points}), ${ratio.toFixed(5)} of the hypervolume`]
  })
  if (name === 'cardinality-portfolio') await judgePortfolioFront(file)
}
