import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { InputError, type PointInput, type Problem } from '@majorant/core'
import { parseStart } from '@majorant/model'
import { loadProblem as loadFormulas, readInput } from '@majorant/model/node'
import { isModule, loadProblem } from '../load.js'
import { withSurrogates } from '../problem.js'
import { watchModule } from './module-watch.js'
import { printNote } from './output.js'

export interface Inputs {
  readonly problem: Problem
  readonly start?: PointInput
  readonly title: string
}

/** `outputs` are the files that the run will write, none of which may be the problem's own data. */
export async function loadInputs(
  file: string,
  startFile?: string,
  outputs: readonly (string | undefined)[] = [],
): Promise<Inputs> {
  if (isModule(file)) watchModule(file)
  const dataFiles: string[] = []
  const problem = withSurrogates(
    await (isModule(file) ? loadProblem(file) : loadFormulas(file, { onData: (path) => dataFiles.push(path) })),
  )
  checkOutputs(outputs, dataFiles)
  const start = startFile === undefined ? undefined : parseStart(readInput(startFile), problem, { file: startFile })
  return { problem, start, title: problem.name ?? basename(file) }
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

export function realPath(file: string): string {
  return existsSync(file) ? realpathSync(file) : resolve(file)
}

/** Refuses, before any work, an output that could not be written or that would replace an input or another output. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly (string | undefined)[]): void {
  const taken = new Set(inputs.filter((file) => file !== undefined).map(realPath))
  for (const file of outputs.filter((output) => output !== undefined)) {
    if (taken.has(realPath(file)))
      throw new InputError('Writing this would replace another file of this run. Choose another name.', { file })
    if (existsSync(file) && !statSync(file).isFile())
      throw new InputError('This is not an ordinary file. Give the name of a file to write.', { file })
    taken.add(realPath(file))
    let folder = dirname(resolve(file))
    while (!existsSync(folder)) folder = dirname(folder)
    try {
      accessSync(join(folder, '.', '/'), constants.W_OK)
    } catch {
      throw new InputError('This cannot be written. Choose a folder that you may write to.', { file })
    }
  }
}

/** Writes beside the file and renames, so that a reader sees the old contents or the new and never a part. */
export function replaceFile(file: string, contents: string, what: string): void {
  const target = realPath(file)
  const draft = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`)
  try {
    mkdirSync(dirname(target), { recursive: true })
    writeFileSync(draft, contents, { flush: true, mode: existsSync(target) ? statSync(target).mode : undefined })
    renameSync(draft, target)
  } catch (error) {
    rmSync(draft, { force: true })
    throw new InputError(
      `It could not be written (${(error as NodeJS.ErrnoException).code}). Check the folder and the free space.`,
      { file },
    )
  }
  printNote(`${what}: ${target}`)
}
