import { generated } from '../instances.js'
import { milliseconds, paragraphs, rounded, table, times } from '../report.js'
import { ourRunsAlone } from '../runs.js'

export function section({ seconds }) {
  const bySize = []
  const byConstraints = []
  for (const plain of [false, true]) {
    const label = plain ? '`plain`' : 'default'
    const measure = (name, options, starts) => {
      const run = ourRunsAlone(generated(name, options, starts), plain, seconds)
      return { name, ...run, perStep: run.seconds / run.steps }
    }
    const sized = [500, 5000, 50_000].map((size) =>
      measure(`Type 2, n = ${size}`, { type: 2, size }, size < 50_000 ? 3 : 1),
    )
    bySize.push(
      ...sized.map((run, k) => [label, ...cells(run), k > 0 ? times(run.perStep / sized[k - 1].perStep) : '']),
    )
    for (const type of [1, 2, 3]) {
      const [few, many] = [20, 200].map(
        (constraints) => measure(`Type ${type}, ${constraints} constraints`, { type, constraints }, 5).perStep,
      )
      byConstraints.push([label, `Type ${type}`, milliseconds(few), milliseconds(many), times(many / few)])
    }
  }
  return paragraphs(
    table(['Options', 'Instance', 'Run', 'Steps', 'A step', 'Peak memory', 'Growth'], bySize),
    table(['Options', 'Instance', 'A step', 'With ten times the constraints', 'Growth'], byConstraints),
  )
}

function cells({ name, seconds, steps, perStep, megabytes }) {
  return [name, milliseconds(seconds), rounded(steps), milliseconds(perStep), `${rounded(megabytes)} MB`]
}
