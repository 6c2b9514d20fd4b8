import type { InputError } from '@majorant/core'
import { didYouMean } from '@majorant/core/internal'
import { Fault, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'
import type { Body } from './body.js'
import type { Cells, Line } from './cells.js'
import { type Field, fieldsOf, hasLabelColumn, tidy } from './columns.js'
import { rejoinDecimals } from './decimals.js'
import { splitHeader } from './heading.js'
import { isWhole } from './numerals.js'
import { gapsAmong, refuseComment, requireNoGaps, rowsLikeComments } from './omissions.js'
import { type Column, type ContentsOptions, RowReader } from './rows.js'
import { endsInTotals, hasTotalColumn } from './totals.js'

/** All that a table holds. */
export interface Contents {
  /** First those that have a place in `rows`, in that order, and then those of text. */
  readonly columns: Column[]
  /** How many columns make up the table's matrix. A column of totals follows them in `rows`. */
  readonly width: number
  /** NaN stands for a cell that holds no number. */
  readonly rows: number[][]
  /** The error for using such a cell. Missing if every number is there. */
  readonly flawAt?: (row: number, column: number) => InputError
  readonly errorAt: (reason: string, row: number, column: Column) => InputError
  readonly labels?: Column
  readonly warnings: string[]
}

export function readContents(table: Cells, options: ContentsOptions): Contents {
  if (options.decimal !== '.') rejoinDecimals(table, options.decimal === ',')
  const found = splitHeader(table, options.header)
  const isKeyFirst = options.key !== undefined && options.key === tidy(found.header?.cells[0] ?? '')
  const hasLabels = isKeyFirst || (options.labels ?? hasLabelColumn(found))
  const body = withDoubtfulLines(table, found, hasLabels, options)
  if (body.lines[0].cells.length * body.lines.length > LIMITS.cells + (hasLabels ? body.lines.length : 0))
    table.fail(refusal('cells'), body.lines[0])
  const fields = withKey(fieldsOf(table, body, hasLabels), options.key)
  const reader = new RowReader(table, body, fields, options)
  const { columns, numeric } = reader
  const headings = numeric.map(({ heading }) => heading ?? '')

  const names = columns.find(
    ({ kind, cell, texts }) => kind === 'text' && (cell === 0 || isFilled(texts?.slice(0, -1))),
  )
  if (!names && options.missing === undefined) requireNoGaps(table, body, reader.rows)
  if (names && numeric.length > 0 && endsInTotals(table, reader.lines, reader.rows, headings, names.cell))
    reader.keep((_, i) => i < reader.rows.length - 1)
  const width = numeric.length - (names && hasTotalColumn(reader.rows, headings) ? 1 : 0)
  const labels = labelsOf(reader, options.key)
  const warnings = [body.warning, ...fields.map(({ warning }) => warning), warningOnIds(reader, options)]
  if (options.missing === 'drop') warnings.push(reader.dropIncomplete())
  return {
    columns,
    width,
    rows: reader.rows,
    flawAt: reader.hasFlaws ? (i, j) => reader.flawAt(reader.lines[i], numeric[j].cell) : undefined,
    errorAt: (reason, i, { cell }) => table.errorAt(reason, reader.lines[i], cell),
    labels,
    warnings: warnings.filter((warning) => warning !== undefined),
  }
}

const isFilled = (texts: readonly string[] | undefined): boolean => texts?.includes('') === false

/** Lines that look like comments or blanks are rows when an option says so. */
function withDoubtfulLines(table: Cells, body: Body, hasLabels: boolean, options: ContentsOptions): Body {
  const comments = hasLabels ? rowsLikeComments(table, body) : []
  if (comments.length > 0 && !options.labels) refuseComment(table, comments[0])
  const more = !hasLabels && typeof options.missing === 'number' ? gapsAmong(table, body) : comments
  return more.length > 0 ? { ...body, lines: [...body.lines, ...more].sort((a, b) => a.number - b.number) } : body
}

function withKey(fields: Field[], key: string | undefined): Field[] {
  if (key === undefined) return fields
  const headings = fields.map(({ heading }) => tidy(heading ?? ''))
  if (!headings.includes(key))
    throw new Fault(`No column is headed ${quote(key)}.${didYouMean(key, headings) || ' key names a heading.'}`)
  return fields.map((field, k) => (headings[k] === key ? { cell: field.cell, heading: key, kind: 'text' } : field))
}

/** The column that `key` names, or else the first one of text whose cells all differ. */
function labelsOf({ table, columns, lines }: RowReader, key: string | undefined): Column | undefined {
  if (key === undefined) {
    const differs = ({ kind, texts }: Column): boolean =>
      kind === 'text' && isFilled(texts) && new Set(texts).size === lines.length
    // The row numbers that pandas and R write give way to names.
    const isIndex = ({ heading, texts }: Column): boolean =>
      /^(Unnamed|$)/.test(heading ?? '') && (texts ?? []).every(isWhole)
    return columns.find((column) => differs(column) && !isIndex(column)) ?? columns.find(differs)
  }
  const column = columns.find(({ heading }) => heading === key) as Required<Column>
  const seen = new Map<string, Line>()
  for (const [i, label] of column.texts.entries()) {
    const cause = label === '' ? 'This row has no label' : `${quote(label)} labels line ${seen.get(label)?.number} too`
    if (label === '' || seen.has(label))
      table.fail(`${cause}. Give each row its own under ${quote(key)}.`, lines[i], column.cell)
    seen.set(label, lines[i])
  }
  return column
}

function warningOnIds({ numeric, rows }: RowReader, options: ContentsOptions): string | undefined {
  const j = numeric.findIndex(({ heading }) => /^(id|date)$/i.test(heading ?? ''))
  if (j < 0 || rows.length < 2 || options.labels === false || options.key !== undefined) return undefined
  const ids = rows.map((row) => row[j])
  if (!ids.every(Number.isInteger) || new Set(ids).size < ids.length) return undefined
  const { heading } = numeric[j]
  return `The column '${heading}' is read as data, and counts as column ${j + 1}. If it holds labels, add key: ${heading} beside file.`
}
