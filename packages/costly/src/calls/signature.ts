import { inspect, type PointInput, type Problem } from '@majorant/core'
import { idleContext, withStandIns } from '@majorant/surrogates/internal'
import { blackBoxesIn, functionsIn, GROUPS } from '../problem/black-boxes.js'
import type { ProblemSignature } from '../types.js'

const PROBES = 3
/** Releases of Node differ in the last bits of some functions. */
const DIGITS = 9

/**
 * What tells this problem from another, with no call made: its names and bounds, the text of its functions without
 * derivatives, and the values of the rest at a few points. A file's comments and layout do not count.
 */
export async function problemSignature(problem: Problem, start?: PointInput): Promise<ProblemSignature> {
  const view = inspect(problem, start)
  const { lower, upper } = view
  const boxes = blackBoxesIn(problem, view)
  const functions = GROUPS.flatMap((group) => functionsIn(problem, group))
  const samples: string[] = []
  for (let probe = 0; probe < PROBES; probe++) {
    const share = (k: number): number => Math.log(3 + probe + PROBES * k) % 1
    const x = lower.map((low, j) => {
      const from = low > -Infinity ? low : Math.min(upper[j], 1) - 1
      return from + share(j) * (upper[j] < Infinity ? upper[j] - from : 1)
    })
    const run = idleContext(lower, upper)
    for (const { surrogate } of functions) {
      const answered = withStandIns(surrogate, ({ outputs = [''] }) => ({
        values: () => outputs.map((_, k) => 10 ** probe * share(x.length + k)),
        gradient: () => [],
      }))
      const value = await (async () => answered.start(run).value(x))().catch(() => Number.NaN)
      samples.push(Number(value).toPrecision(DIGITS))
    }
  }
  const outputs = boxes.flatMap(({ name, outputs }) => outputs ?? name)
  const names = functions.map(({ name }) => name)
  const code = boxes.map((box) => String(box.code))
  const parts = [
    problem.variables,
    lower.join(),
    upper.join(),
    problem.linear,
    view.signs,
    outputs,
    names,
    code,
    samples,
  ]
  return { name: problem.name, variables: view.variableNames, outputs, content: JSON.stringify(parts) }
}
