import { inspect } from '@majorant/core'
import { front, parseProblem, readWorkbook, solve } from 'majorant'
import { frontData, runsData } from '../../packages/majorant/src/report/data.ts'

/** Each picture of the front costs the page a drawing. */
const MILLISECONDS_A_PICTURE = 700

addEventListener('message', async ({ data: request }) => {
  try {
    postMessage({ fraction: 1, report: await reportOf(request) })
  } catch ({ message, reason = message, place = {} }) {
    postMessage({ fault: { message, reason, place } })
  }
})

async function reportOf({ file, files, points }) {
  const problem = parseProblem(files.get(file), { file, files: await tablesOf(files, file) })
  const view = inspect(problem)
  const title = problem.name ?? file
  if (view.objectiveNames.length === 1) return runsData(title, view, [await solve(problem, { trace: true })])

  const objectives = view.objectiveNames.map((name, i) => ({ name, maximized: view.signs[i] < 0 }))
  let shown = performance.now()
  const onProgress = ({ fraction, found, points }) => {
    if (fraction === 1 || performance.now() - shown < MILLISECONDS_A_PICTURE) return
    shown = performance.now()
    const message = `Unfinished, with ${found} points so far.`
    postMessage({ fraction, report: frontData(title, view, { objectives, points: points(), message }) })
  }
  return frontData(title, view, await front(problem, { points, onProgress }))
}

/** A browser gives a file's name without its folder, so each also answers to the paths that end in that name. */
async function tablesOf(files, problemName) {
  const tables = new Map()
  for (const [file, contents] of files) {
    if (file !== problemName)
      tables.set(file, /\.xlsx$/i.test(file) ? await readWorkbook(contents, { file }) : contents)
  }
  const paths = String(files.get(problemName)).match(/[^\s"'{},]*\/[^\s"'{},]+/g) ?? []
  const byPath = paths.map((path) => [path, tables.get(path.split('/').at(-1))]).filter(([, table]) => table)
  return Object.fromEntries([...byPath, ...tables])
}
