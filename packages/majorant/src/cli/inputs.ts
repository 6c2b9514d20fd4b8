import { basename } from 'node:path'
import { InputError, type PointInput, type Problem } from '@majorant/core'
import { parseStart } from '@majorant/model'
import { loadWithData, readInput } from '@majorant/model/internal'
import { isModule, loadProblem } from '../load.js'
import { readingWarnings, withSurrogates } from '../problem.js'
import { watchModule } from './module-watch.js'
import { printNote } from './output.js'
import { checkOutputs } from './output-files.js'

export interface Inputs {
  readonly problem: Problem
  readonly start?: PointInput
  readonly title: string
}

export interface InputFlags {
  readonly set?: Readonly<Record<string, string>>
  readonly json?: boolean
  readonly start?: string
  readonly out?: string
  readonly report?: string
}

/** The problem and its start. No file that the run will write may be the problem or its data. */
export function loadInputs(file: string, flags: InputFlags): Promise<Inputs> {
  const { set: parameters, json, start: startFile, out, report } = flags
  return inFile(file, async () => {
    checkOutputs([out, report], [file])
    checkOutputs([report], [startFile])
    // Read first, since a module may change the working directory.
    const startBytes = startFile === undefined ? undefined : readInput(startFile)
    if (isModule(file)) watchModule(file)
    const loaded = isModule(file)
      ? { problem: await loadProblem(file, { parameters }), dataFiles: [] }
      : await loadWithData(file, { parameters })
    checkOutputs([out, report], loaded.dataFiles)
    const problem = withSurrogates(loaded.problem)
    if (json) for (const warning of readingWarnings(problem)) printNote(`Warning: ${warning}`)
    const start = startBytes && parseStart(startBytes, problem, { file: startFile })
    return { problem, start, title: problem.name ?? basename(file) }
  })
}

/** JavaScript puts whole-number keys first and in rising order, so a module's own order of them cannot be known. */
export function requireKnownOrder(file: string, { objectives }: Problem, lists: readonly unknown[]): void {
  const names = isModule(file) && !Array.isArray(objectives) ? Object.keys(objectives) : []
  if (names.length > 1 && /^(0|[1-9]\d*)$/.test(names[0]) && lists.some(Array.isArray)) {
    throw new InputError(
      `Objectives named by whole numbers lose their order in a module. Give each value by name, as in ${names[0]}=1.`,
      { file },
    )
  }
}

/** Runs a problem, and puts its file's name on any fault that has no place of its own. */
export async function inFile<T>(file: string, run: () => T | Promise<T>): Promise<T> {
  try {
    return await run()
  } catch (error) {
    const isPlaceless = error instanceof Error && error.name === 'InputError' && !(error as InputError).place?.file
    throw isPlaceless ? new InputError(error.message, { file }) : error
  }
}
