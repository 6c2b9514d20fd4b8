import { inspect } from '@majorant/core'
import { backendOf } from '../../backends.js'
import { OPTIMALITY, type RunsData, runsData } from '../../report/data.js'
import { duration } from '../../report/figures.js'
import { constraintRows, objectiveRows, optimaRows, stepRows, variableRows } from '../../report/tables.js'
import { type PlacementFlags, withoutPlacement, withPlacement } from '../../simulator/placement.js'
import { type SolveOptions, type SolveResult, solve } from '../../solve.js'
import { resultBefore } from '../function-error.js'
import { inFile, loadInputs, requireKnownOrder } from '../inputs.js'
import { interruptSignal } from '../interrupts.js'
import { exitWith, print, printJson } from '../output.js'
import { replaceFile } from '../output-files.js'
import { table } from '../text/table.js'

export interface SolveFlags extends Omit<SolveOptions, keyof PlacementFlags>, PlacementFlags {
  readonly json?: boolean
}

const MOST_ROWS = 60
const MOST_OPTIMA = 10

export async function solveCommand(file: string, flags: SolveFlags): Promise<void> {
  const { json, out, report, start: _start, set: _set, ...options } = withoutPlacement(flags)
  const backend = await backendOf(options.backend)
  const { problem, start, title } = await loadInputs(file, flags)
  requireKnownOrder(file, problem, [options.goals, options.leeway, options.weights])
  const settings = {
    ...options,
    backend,
    start,
    signal: interruptSignal(),
    trace: options.trace || report !== undefined,
  }
  const work = { problem, start, hasJobs: options.starts !== undefined }
  const traced: SolveResult = await inFile(file, () =>
    withPlacement(file, work, flags, (placement) => solve(problem, { ...settings, ...placement })).catch((error) => {
      const before = resultBefore(error)
      if (!Object.values(before.objectives).every(Number.isNaN)) return before
      // The start itself failed, so there is nothing to show or to save, but a script still gets its JSON.
      if (json) printJson(before)
      throw error
    }),
  )
  const result = options.trace ? traced : { ...traced, trace: undefined }
  const data = (): RunsData => runsData(title, inspect(problem, traced.x), [traced])

  if (json) printJson(result)
  else print(describe(data(), options.trace))
  if (out) replaceFile(out, `${JSON.stringify(result, null, 2)}\n`, 'Result')
  if (report) replaceFile(report, (await import('../../report/html.js')).reportHtml(data()), 'Report')
  exitWith(result.status === 'converged')
}

function describe(data: RunsData, showsSteps = false): string {
  const [run] = data.runs

  const paragraphs = [
    showsSteps && table(stepRows(data, run)),
    [run.message, OPTIMALITY[run.optimality], ...run.warnings.map((warning) => `Warning: ${warning}`)]
      .filter(Boolean)
      .join('\n'),
    table(objectiveRows(data, run)),
    table(variableRows(data.variables, run.x, MOST_ROWS)),
    run.active.length > 0 && run.status !== 'infeasible' && table(constraintRows(run, MOST_ROWS)),
    (run.optima?.length ?? 0) > 1 && table(optimaRows(data, run, MOST_OPTIMA)),
    `Iterations: ${run.iterations}. Evaluations: ${run.evaluations}. Time: ${duration(run.seconds)}, on ${run.backend}.`,
  ]
  return paragraphs.filter(Boolean).join('\n\n')
}
