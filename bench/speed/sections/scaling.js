import { fileURLToPath } from 'node:url'
import { generated, problemFile } from '../instances.js'
import { atMost, milliseconds, paragraphs, rounded, table, times, verdict, wrongAnswers } from '../report.js'
import { summary } from '../runs.js'
import { runNode } from '../timing.js'

const SOLVE_ALONE = fileURLToPath(new URL('../solve-alone.js', import.meta.url))

export function section({ seconds }) {
  const bySize = []
  const byConstraints = []
  for (const plain of [false, true]) {
    const label = plain ? '`plain`' : 'default'
    const [small, large, huge] = [500, 5000, 50_000].map((size) =>
      measure(generated(`Type 2, n = ${size}`, { type: 2, size }, size < 50_000 ? 3 : 1), plain, seconds),
    )
    const growth = large.perStep / small.perStep
    bySize.push(
      [label, ...cells(small), '', ''],
      [label, ...cells(large), times(growth), `${atMost(growth, 15)}; ${memoryVerdict(large, 500)}`],
      [label, ...cells(huge), times(huge.perStep / large.perStep), `converges, ${memoryVerdict(huge, 2000)}`],
    )
    for (const type of [1, 2, 3]) {
      const [few, many] = [20, 200].map((constraints) =>
        measure(generated(`Type ${type}, ${constraints} constraints`, { type, constraints }, 5), plain, seconds),
      )
      const ratio = many.perStep / few.perStep
      byConstraints.push([
        label,
        `Type ${type}`,
        milliseconds(few.perStep),
        milliseconds(many.perStep),
        times(ratio),
        atMost(ratio, 15),
      ])
    }
  }
  return paragraphs(
    table(['Options', 'Instance', 'Run', 'Steps', 'A step', 'Peak memory', 'Growth', 'Target'], bySize),
    table(['Options', 'Instance', 'A step', 'With ten times the constraints', 'Growth', 'Target'], byConstraints),
  )
}

/** In a process of its own, so that the peak memory is this instance's, reading the file included. */
function measure(instance, plain, seconds) {
  const { name, starts } = instance
  const input = JSON.stringify({ file: problemFile(instance, { namesSurrogates: plain }), starts, plain, seconds })
  const { status, stdout, stderr, error } = runNode([SOLVE_ALONE], { input })
  if (status !== 0) {
    wrongAnswers.push(`${name}: ${error?.message ?? stderr}`)
    return { name }
  }
  const { runs, megabytes } = JSON.parse(stdout)
  const run = summary(instance, runs)
  return { name, ...run, perStep: run.seconds / run.steps, megabytes }
}

function cells({ name, seconds, steps, perStep, megabytes }) {
  return [name, milliseconds(seconds), rounded(steps), milliseconds(perStep), `${rounded(megabytes)} MB`]
}

function memoryVerdict({ seconds, megabytes }, limit) {
  return verdict(`under ${limit} MB`, seconds > 0 && megabytes < limit)
}
