import { loadWithData } from './problem/load.js'
import type { FileProblem, ParseOptions } from './problem/parse.js'

/** Reads a YAML or JSON problem file, and the data files that it names, from beside it. */
export async function loadProblem(file: string, options?: Pick<ParseOptions, 'parameters'>): Promise<FileProblem> {
  return (await loadWithData(file, options)).problem
}
