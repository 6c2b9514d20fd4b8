import { resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { InputError } from '@majorant/core'
import { requireKnownKeys } from '@majorant/core/plugin'
import type { FileProblem, ParseOptions } from '@majorant/model'
import { readInput } from '@majorant/model/internal'
import { loadProblem as loadFormulas } from '@majorant/model/node'
import { importFault } from './import-fault.js'
import type { Problem } from './problem.js'

export type LoadOptions = Pick<ParseOptions, 'parameters'>

/** Imports a module that exports a problem, as `default` or as `problem`. This runs the module's code. */
export function loadProblem(file: `${string}.mjs` | `${string}.js`): Promise<Problem>
/** Reads a YAML or JSON problem file, with other values for some of its parameters. */
export function loadProblem(file: string | URL, options: LoadOptions | undefined): Promise<FileProblem>
/** Reads a YAML or JSON problem file, and the tables that it names. */
export function loadProblem(file: string | URL): Promise<FileProblem>
export async function loadProblem(given: string | URL, options?: LoadOptions): Promise<Problem> {
  const file = given instanceof URL ? fileURLToPath(given) : given
  if (typeof file !== 'string') throw new InputError('loadProblem needs the path of a problem file.')
  if (typeof options === 'object' && options) requireKnownKeys(options, ['parameters'], 'option')
  if (!isModule(file)) return loadFormulas(file, options)
  if (Object.keys(options?.parameters ?? {}).length === 0) return importProblem(file)
  throw new InputError('A module has no parameters to set. Let it read process.env instead.', { file })
}

export function isModule(file: string): boolean {
  return /\.m?js$/i.test(file)
}

/** For each module that changed the working directory as it loaded, the one that its name was relative to. */
const loadedFrom = new Map<string, string>()

export function directoryOf(file: string): string {
  return loadedFrom.get(file) ?? process.cwd()
}

async function importProblem(file: string): Promise<Problem> {
  readInput(file)
  const directory = process.cwd()
  const url = pathToFileURL(resolve(file)).href
  let exported: Problem | undefined
  try {
    const module = await import(url)
    exported = await (module.default ?? module.problem)
  } catch (error) {
    throw await importFault(error, file, url)
  }
  if (process.cwd() === directory) loadedFrom.delete(file)
  else loadedFrom.set(file, directory)
  if (exported?.objectives) return exported
  throw new InputError(
    'The module exports no problem. End it with: export default { objectives: [...], lower, upper }.',
    { file },
  )
}
