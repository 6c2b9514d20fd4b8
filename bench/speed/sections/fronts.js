import { join } from 'node:path'
import { loadProblem } from 'majorant'
import { BIN, readJson } from '../files.js'
import { feasibleVectors, scaledHypervolume } from '../front-quality.js'
import { milliseconds, paragraphs, table, times, wrongAnswers } from '../report.js'
import { median, runNode } from '../timing.js'

export async function section({ folder }) {
  if (!folder) return "Skipped: pymoo's recorded times are in the problems folder, and none was given."
  const { method, ...baselines } = readJson(join(folder, 'fronts', 'baselines.json'))
  const rows = []
  const ratios = {}
  for (const [name, baseline] of Object.entries(baselines)) {
    const { seconds, quality } = await ourFront(join(folder, 'fronts', `${name}.yaml`), baseline)
    const { cpuSeconds, ratio } = baseline.nsga
    const isRight = quality >= ratio - 0.002
    if (!isRight) wrongAnswers.push(`${name}: hypervolume ratio ${quality}, for pymoo's ${ratio}`)
    ratios[name] = isRight ? cpuSeconds / seconds : 0
    rows.push([
      name,
      milliseconds(seconds),
      quality.toFixed(4),
      milliseconds(cpuSeconds),
      ratio.toFixed(4),
      times(ratios[name]),
    ])
  }
  return paragraphs(
    table(['Problem', 'Majorant', 'Hypervolume', 'pymoo NSGA', 'Hypervolume', 'Speed-up'], rows),
    `The median speed-up is ${times(median(Object.values(ratios)))}.`,
  )
}

async function ourFront(file, baseline) {
  const runs = [1, 2, 3].map(() => runNode([BIN, 'front', file, '--points', '100', '--workers', '1', '--json']))
  const { status, stdout, seconds } = runs.toSorted((a, b) => a.seconds - b.seconds)[1]
  if (status !== 0) return { seconds, quality: 0 }
  const vectors = await feasibleVectors(await loadProblem(file), JSON.parse(stdout).points.slice(0, 100))
  return { seconds, quality: scaledHypervolume(vectors, baseline) / baseline.referenceHypervolume }
}
