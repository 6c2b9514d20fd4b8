import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import * as majorant from 'majorant'
import { backends } from '../../backends.js'
import { paperInstances, problemFile } from '../instances.js'
import { milliseconds, paragraphs, rounded, table } from '../report.js'
import { ourRuns } from '../runs.js'
import { mean, medianRuns } from '../timing.js'

/** Another version may take seconds a run, so it gets only so many of the starts. */
const COMPARED_STARTS = 3

export async function section({ folder, seconds, against }) {
  const other = against && (await versionAt(against))
  const tableOf = async (cellOf) => {
    const rows = []
    for (const instance of paperInstances(folder)) {
      for (const plain of [false, true]) {
        const row = [instance.name, plain ? '`plain`' : 'default']
        for (const backend of backends) row.push(await cellOf(instance, plain, backend))
        rows.push(row)
      }
    }
    return table(['Instance', 'Options', ...backends.map(({ name }) => name)], rows)
  }
  const ours = await tableOf(async (instance, plain, backend) =>
    milliseconds((await ourRuns(instance, { plain, backend }, seconds / 2)).seconds),
  )
  return paragraphs(
    ours,
    other && [
      "As a share of the other version's time:",
      await tableOf(async (...cell) => rounded(await shareOfTime(other, ...cell, seconds))),
    ],
  )
}

/** The library and the backends of a built checkout. */
async function versionAt(root) {
  const load = (name) => import(pathToFileURL(resolve(root, 'packages', name, 'dist', 'index.js')).href)
  const own = {}
  for (const { name } of backends) own[name] = (await load(`backend-${name}`))[name]()
  return { library: await load('majorant'), backends: own }
}

/** The two versions take turns on each start, so that the machine's load is the same for both. */
async function shareOfTime(other, instance, plain, backend, seconds) {
  const file = problemFile(instance, { namesSurrogates: plain })
  const solvers = []
  for (const [library, own] of [
    [majorant, backend],
    [other.library, other.backends[backend.name]],
  ]) {
    const problem = await library.loadProblem(file)
    solvers.push((start) => () => library.solve(problem, { plain, backend: own, start }))
  }
  const starts = instance.starts.slice(0, COMPARED_STARTS)
  const runs = await medianRuns(
    starts.flatMap((start) => solvers.map((solver) => solver(start))),
    seconds,
  )
  if (runs.some(({ answer }) => answer.status !== 'converged')) return Number.NaN
  const [ours, theirs] = [0, 1].map((side) => mean(runs.filter((_, k) => k % 2 === side).map((run) => run.seconds)))
  return ours / theirs
}
