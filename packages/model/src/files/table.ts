import { Cells } from './cells.js'
import { readContents } from './contents.js'
import { type DecimalMark, isNumeral } from './numerals.js'
import { decodeText, type Source } from './text.js'

/** What is not given is worked out from the file. */
export interface TableOptions {
  /** For messages. */
  readonly file?: string
  /** Whether a row of headings stands above the numbers, or the number of its line. */
  readonly header?: boolean | number
  /** Whether the first column holds labels. */
  readonly labels?: boolean
  readonly decimal?: DecimalMark
}

export interface Table {
  /** One heading for each column of numbers. */
  readonly header?: string[]
  readonly rows: number[][]
}

/** The numbers in a CSV file as spreadsheets and pandas save it: with any title, header row and text columns set aside. */
export function parseTable(source: Source, options: TableOptions = {}): Table {
  const cells = new Cells(decodeText(source, options.file), options.file)
  const { columns, width, rows, flawAt, errorAt } = readContents(cells, options)
  if (width === 0) cells.fail('The file holds no numbers.', cells.lines[0])
  const mixed = columns.find(({ warning }) => warning)
  if (mixed) {
    const row = mixed.texts?.findIndex((text) => !isNumeral(text)) ?? 0
    throw errorAt(
      `Cell ${mixed.cell + 1} is no number, but others in its column are. Write a plain number.`,
      row,
      mixed,
    )
  }
  for (const [i, row] of flawAt ? rows.entries() : []) {
    const j = row.findIndex(Number.isNaN)
    if (j >= 0) throw flawAt?.(i, j)
  }
  const header = columns.slice(0, width).map(({ heading }) => heading)
  return {
    header: header.every((heading) => heading !== undefined) ? header : undefined,
    rows: rows[0].length > width ? rows.map((row) => row.slice(0, width)) : rows,
  }
}
