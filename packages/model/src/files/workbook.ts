import { InputError } from '@majorant/core'
import { didYouMean, listNames } from '@majorant/core/internal'
import { Fault, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'
import { Cells } from './cells.js'

/** The sheets of an `.xlsx` file, each as rows of cells. */
export interface Workbook {
  readonly sheets: ReadonlyMap<string, readonly (readonly unknown[])[]>
}

const ERROR_CELL = /(<(?:\w+:)?c\b[^<>]*?\st=)["']e["']/g

/** Reads an `.xlsx` file for the option `files` of `parseProblem`. A formula counts with its saved value. */
export async function readWorkbook(bytes: Uint8Array, { file }: { file?: string } = {}): Promise<Workbook> {
  const [{ default: read }, { unzipSync, zipSync, strFromU8, strToU8 }] = await Promise.all([
    import('read-excel-file/universal'),
    import('fflate'),
  ])
  try {
    let size = 0
    const parts = unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (!/\.(xml|rels)$/.test(name)) return false
        size += originalSize
        if (size > LIMITS.fileBytes) throw new InputError(`Once unpacked: ${refusal('fileBytes')}`, { file })
        return true
      },
    })
    let extent = 0
    for (const [name, part] of Object.entries(parts)) {
      const xml = strFromU8(part, true)
      extent += extentOf(xml)
      // The reader leaves a cell such as #DIV/0! empty, and `missing` would then fill it in.
      const worded = xml.replace(ERROR_CELL, '$1"str"')
      if (worded !== xml) parts[name] = strToU8(worded, true)
    }
    if (extent > LIMITS.cells)
      throw new InputError(`${refusal('cells')} Delete stray cells far from the data.`, { file })
    // What was measured is handed on, and being unpacked, it needs no threads.
    const sheets = await read(zipSync(parts, { level: 0 }).slice().buffer)
    return { sheets: new Map(sheets.map(({ sheet, data }) => [sheet, data])) }
  } catch (error) {
    if (error instanceof InputError) throw error
    throw new InputError('This is no workbook that can be read. Save it again as .xlsx with no password, or as CSV.', {
      file,
    })
  }
}

/** Rows times columns up to a sheet's farthest filled cell, all of which the reader would make. */
function extentOf(xml: string): number {
  let [rows, columns] = [0, 1]
  for (const [, row] of xml.matchAll(/<(?:\w+:)?row\b[^<>]*?\sr=["'](\d+)/g)) rows = Math.max(rows, Number(row))
  let filled = 0
  for (const [, letters, row] of xml.matchAll(/<(?:\w+:)?c\b[^<>]*?\sr=["']([A-Z]+)(\d+)["'][^<>]*(?<!\/)>/g)) {
    columns = Math.max(
      columns,
      [...letters].reduce((k, letter) => 26 * k + letter.charCodeAt(0) - 64, 0),
    )
    filled = Math.max(filled, Number(row))
  }
  return Math.max(rows, filled * columns)
}

/** A sheet as a CSV file's cells, so that both are read by one set of rules. Without a name, the only one with data. */
export function cellsOfSheet({ sheets }: Workbook, file: string, given: string | undefined): Cells {
  const names = [...sheets.keys()].filter((name) => sheets.get(name)?.length)
  const choices = `Its sheets are ${listNames(names.map(quote), 12)}.`
  if (given === undefined && names.length > 1)
    throw new Fault(`Say which sheet of ${quote(file)}, with sheet. ${choices}`)
  const name = given ?? names[0] ?? [...sheets.keys()][0]
  const rows = sheets.get(name)
  if (!rows)
    throw new Fault(
      `${quote(file)} has no sheet ${quote(name ?? '')}.${didYouMean(name ?? '', names) || ` ${choices}`}`,
    )
  return new Cells(rows.map((row) => row.map(textOf).join('\t')).join('\n'), `${file}[${name}]`, true)
}

function textOf(cell: unknown): string {
  if (cell instanceof Date)
    return Number.isNaN(cell.getTime()) ? '' : cell.toISOString().replace(/(T00:00:00)?\.\d+Z$/, '')
  if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE'
  if (typeof cell !== 'string') return String(cell ?? '')
  const text = cell.replace(/[\s\0]+/g, ' ')
  return /["#`]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}
