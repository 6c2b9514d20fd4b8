import { InputError } from '@majorant/core'
import { Fault, quote } from '../fault.js'
import { Cells } from '../files/cells.js'
import { type Contents, readContents } from '../files/contents.js'
import type { Document } from '../files/document.js'
import type { ContentsOptions } from '../files/rows.js'
import { decodeText, type Source } from '../files/text.js'
import type { Tree } from '../files/tree.js'
import { cellsOfSheet, type Workbook } from '../files/workbook.js'
import type { ArrayValue } from '../formula/values.js'
import type { Tables } from './table.js'

/** Gives a data file's contents and its name for messages. It throws an `InputError` if there is no such file. */
export type FileReader = (name: string) => { source: Source | Workbook; file: string }

export const DATA_FILE = /\.(csv|tsv|txt|dat|xls[xm]?)$/i
export const WORKBOOK_FILE = /\.xls[xm]$/i

const isName = (value: unknown): boolean => typeof value === 'string' || typeof value === 'number'

/** Each key beside `file`: what it may hold, and how to say so. */
const OPTIONS: Readonly<Record<string, [(value: unknown) => boolean, string]>> = {
  header: [
    (value) => typeof value === 'boolean' || (Number.isInteger(value) && Number(value) >= 1),
    'true, false, or the number of its line, counted from 1',
  ],
  labels: [(value) => typeof value === 'boolean', 'true or false'],
  decimal: [(value) => value === '.' || value === ',', '"." or ",", in quotes'],
  key: [isName, 'the heading of the column that labels the rows'],
  missing: [(value) => value === 'drop' || Number.isFinite(value), 'drop, or the number to fill in'],
  sheet: [isName, 'the name of a sheet'],
}

/** Whether a mapping names a file, perhaps under a misspelt key, and does not give numbers by label. */
export function namesFile({ value }: Tree): boolean {
  if (!(value instanceof Map)) return false
  return (
    value.size === 0 || value.has('file') || [...value.values()].some((entry) => DATA_FILE.test(String(entry.value)))
  )
}

/** Reads `{ file: data.csv, ... }`. */
export function readFileParameter(
  document: Document,
  tree: Tree,
  what: string,
  readFile: FileReader,
  tables: Tables,
): ArrayValue {
  const keys = document.mapping(tree, what, ['file', ...Object.keys(OPTIONS)])
  const name = keys.get('file')?.value
  if (typeof name !== 'string') throw new Fault(`${what} needs the name of a CSV file, as in { file: data.csv }.`)
  const given: Record<string, unknown> = {}
  for (const [key, [isValid, wanted]] of Object.entries(OPTIONS)) {
    const { value = null, at = 0 } = keys.get(key) ?? {}
    if (value !== null && !isValid(value)) document.fail(`${key} must be ${wanted}.`, at)
    if (value !== null) given[key] = isValid === isName ? String(value) : value
  }
  const { sheet, ...options } = given as ContentsOptions & { sheet?: string }
  const { source, file } = fetched(document, readFile, name, keys.get('file') as Tree)
  const isWorkbook = typeof source === 'object' && source !== null && 'sheets' in source
  if (!isWorkbook && (sheet !== undefined || WORKBOOK_FILE.test(name)))
    throw new Fault(
      WORKBOOK_FILE.test(name)
        ? `Pass ${quote(name)} in the option files as await readWorkbook(bytes).`
        : `sheet is for .xlsx files, and ${quote(name)} is none.`,
    )
  if (isWorkbook && options.decimal === ',')
    throw new Fault('A workbook holds its numbers as numbers. Leave decimal out.')
  const contents = isWorkbook
    ? readContents(cellsOfSheet(source, file, sheet), { ...options, decimal: '.' })
    : readContents(new Cells(decodeText(source, file), file), options)
  const doubts = otherReadings(contents, isWorkbook ? { ...options, decimal: '.' } : options)
  const doubt = doubts.length > 0 ? `for ${quote(name)}, add ${doubts.join(', or ')}` : undefined
  return tables.valueOf(contents, sheet === undefined ? name : `${name}[${sheet}]`, options.key !== undefined, doubt)
}

function fetched(document: Document, readFile: FileReader, name: string, { at }: Tree): ReturnType<FileReader> {
  try {
    return readFile(name)
  } catch (error) {
    if (error instanceof InputError) document.fail(`Cannot read ${quote(name)}. ${error.reason}`, at)
    throw error
  }
}

/** Whole numbers may be headings, labels or the halves of decimals, and the file cannot show it. */
function otherReadings({ columns, rows, width }: Contents, options: ContentsOptions): string[] {
  if (width === 0) return []
  const isHeaded = columns[0].heading !== undefined
  const mayBeHeaded = options.header === undefined && !isHeaded && rows.length > 1 && rows[0].every(Number.isInteger)
  const mayBeLabelled =
    options.labels === undefined &&
    columns[0].cell === 0 &&
    width > 1 &&
    rows.every(([first]) => Number.isInteger(first))
  const mayBeSplit = !options.decimal && !isHeaded && width === 2 && rows.every((row) => row.every(Number.isInteger))
  return [
    mayBeHeaded && 'header: true if its first row holds headings',
    mayBeLabelled && 'labels: true if its first column holds labels',
    mayBeSplit && 'decimal: "," if it has decimal commas',
  ].filter((reading) => reading !== false)
}
