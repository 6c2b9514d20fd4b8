import { dirname, isAbsolute, join } from 'node:path'
import { readInput } from '../files/disk.js'
import { Document } from '../files/document.js'
import type { Tree } from '../files/tree.js'
import { readWorkbook, type Workbook } from '../files/workbook.js'
import { WORKBOOK_FILE } from './file-parameter.js'
import { readOverrides } from './overrides.js'
import { type FileProblem, type ParseOptions, readProblem } from './parse.js'

/** A problem file's problem, and the paths of the data files that it read. */
export async function loadWithData(
  file: string,
  { parameters }: Pick<ParseOptions, 'parameters'> = {},
): Promise<{ problem: FileProblem; dataFiles: string[] }> {
  const document = new Document(readInput(file), file)
  const overrides = readOverrides(document, parameters)
  const pathOf = (name: string): string => (isAbsolute(name) ? name : join(dirname(file), name))

  // Reading a workbook waits, and reading a problem does not. A failure is kept until its place is known.
  const workbooks = new Map<string, Workbook | Error>()
  for (const name of new Set([document, ...overrides.values()].flatMap(({ root }) => workbooksIn(root)))) {
    const read = async (): Promise<Workbook> => readWorkbook(readInput(pathOf(name)))
    workbooks.set(name, await read().catch((error: Error) => error))
  }
  const dataFiles: string[] = []
  const problem = readProblem(document, overrides, (name) => {
    const path = pathOf(name)
    dataFiles.push(path)
    const source = workbooks.get(name) ?? readInput(path)
    if (source instanceof Error) throw source
    return { source, file: path }
  })
  return { problem, dataFiles }
}

function workbooksIn({ value }: Tree): string[] {
  if (Array.isArray(value)) return typeof value[0] === 'number' ? [] : (value as Tree[]).flatMap(workbooksIn)
  if (!(value instanceof Map)) return []
  const name = value.get('file')?.value
  return typeof name === 'string' && WORKBOOK_FILE.test(name) ? [name] : [...value.values()].flatMap(workbooksIn)
}
