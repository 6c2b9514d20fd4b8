import { dirname, isAbsolute, join } from 'node:path'
import { readInput } from '../files/disk.js'
import { Document } from '../files/document.js'
import { type FileProblem, readProblem } from './parse.js'

/** A problem file's problem, and the paths of the CSV files that it read. */
export function loadWithData(file: string): { problem: FileProblem; dataFiles: string[] } {
  const dataFiles: string[] = []
  const problem = readProblem(new Document(readInput(file), file), (name) => {
    const path = isAbsolute(name) ? name : join(dirname(file), name)
    dataFiles.push(path)
    return { source: readInput(path), file: path }
  })
  return { problem, dataFiles }
}
