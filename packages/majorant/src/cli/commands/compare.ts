import { InputError, inspect, type Result } from '@majorant/core'
import { paperInstance } from '@majorant/generators'
import { installedBackends } from '../../backends.js'
import { readingWarnings } from '../../problem.js'
import { runsData } from '../../report/data.js'
import { reportHtml } from '../../report/html.js'
import { comparisonRows, stepRows } from '../../report/tables.js'
import type { SimulatorFlags } from '../../simulator/flags.js'
import { compare } from '../../solve.js'
import { resultBefore } from '../function-error.js'
import { type Inputs, inFile, loadInputs, requireKnownOrder } from '../inputs.js'
import { interruptSignal } from '../interrupts.js'
import { exitWith, print, printJson } from '../output.js'
import { checkOutputs, replaceFile } from '../output-files.js'
import { table } from '../text/table.js'
import type { SolveFlags } from './solve.js'

interface CompareFlags extends Omit<SolveFlags, 'backend' | 'out' | 'starts' | keyof SimulatorFlags> {
  readonly type?: 1 | 2 | 3
  readonly seed?: number
}

export async function compareCommand(
  file: string | undefined,
  { json, report, set, start: startFile, type, seed, ...options }: CompareFlags,
): Promise<void> {
  if (file === undefined ? (startFile ?? set) !== undefined : type !== undefined || seed !== undefined) {
    throw new InputError(
      'Give either a file, with any --start and --set, or --type and --seed for an instance from the paper.',
    )
  }
  checkOutputs([report], [])
  const { problem, start, title } =
    file === undefined ? generated(type ?? 3, seed) : await loadInputs(file, { start: startFile, report, set, json })
  requireKnownOrder(file ?? title, problem, [options.goals, options.leeway, options.weights])
  const settings = { ...options, start, signal: interruptSignal(), trace: options.trace || report !== undefined }
  const results: Result[] = []
  for (const backend of await installedBackends()) {
    const run = inFile(file ?? title, () => compare(problem, { ...settings, backends: [backend] }))
    results.push(...(await run.catch((error) => [resultBefore(error)])))
  }
  const data = runsData(title, inspect(problem, results[0].x), results)

  if (json) printJson(options.trace ? results : results.map((result) => ({ ...result, trace: undefined })))
  else {
    const failures = results
      .filter(({ status }) => status !== 'converged')
      .map(({ backend, message }) => `\n${backend}: ${message}`)
    const steps = options.trace ? data.runs.flatMap((run) => [run.backend, table(stepRows(data, run)), '']) : []
    const warnings = readingWarnings(problem).map((warning) => `Warning: ${warning}`)
    print(title, ...warnings, '', ...steps, table(comparisonRows(data)), ...failures)
  }
  if (report) replaceFile(report, reportHtml(data), 'Report')
  exitWith(results.every(({ status }) => status === 'converged'))
}

function generated(type: 1 | 2 | 3, seed = 1): Inputs {
  const { problem, starts } = paperInstance({ type, seed })
  return { problem, start: starts(1)[0], title: `Type ${type} instance, seed ${seed}` }
}
