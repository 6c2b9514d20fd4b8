import { loadWithData } from './problem/load.js'
import type { FileProblem } from './problem/parse.js'

/** Reads a YAML or JSON problem file, and the CSV files that it names, from beside it. */
export async function loadProblem(file: string): Promise<FileProblem> {
  return loadWithData(file).problem
}
