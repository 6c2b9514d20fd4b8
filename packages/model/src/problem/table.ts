import { didYouMean, listNames } from '@majorant/core/internal'
import { Fault, quote } from '../fault.js'
import { tidy } from '../files/columns.js'
import type { Contents } from '../files/contents.js'
import type { Column } from '../files/rows.js'
import { type Axis, Labels, named } from '../formula/labels.js'
import { areMirrored } from '../formula/products.js'
import { type ArrayValue, Matrix, type Notes, noted, type Table, Texts } from '../formula/values.js'

/** What text in another code page, or in damaged UTF-8, looks like when it is read as Windows-1252. */
const GARBLED = /[\x80-\xffŒ-žƒˆ˜–-›€™]{4}|Ã[\x80-\xbf]/

/** One dimension of a file, and where each of its entries stands in the file. */
interface Side {
  readonly labels?: Labels
  readonly places: readonly number[]
}

/** Makes values of the tables that a problem reads, with labels that they share in one order. */
export class Tables {
  /** `areEntries` unless they are only headings, whose order says what a position such as t[i, 2] means. */
  private readonly earlier: { labels: Labels; areEntries: boolean }[] = []

  constructor(private readonly warnings: Set<string>) {}

  /** The vector or matrix of a file's numbers, with all else that it holds in its notes. */
  valueOf(contents: Contents, file: string, isKeyed: boolean, doubt?: string): ArrayValue {
    for (const warning of contents.warnings) this.warnings.add(`${file}: ${warning}`)
    const garbled = contents.labels?.texts?.find((label) => GARBLED.test(label))
    if (garbled) this.warnings.add(`${file}: The label ${quote(garbled)} looks garbled. If so, save the file as UTF-8.`)
    const [rows, columns] = this.sidesOf(contents, file, isKeyed)
    const axes = [rows, columns].map(
      ({ labels }): Axis | undefined => labels && { kind: 'file', labels, warnings: this.warnings },
    )
    const width = columns.places.length
    const entries = new Float64Array(rows.places.length * width)
    for (const [i, place] of rows.places.entries())
      for (let j = 0; j < width; j++) entries[i * width + j] = contents.rows[place][columns.places[j]]
    const { flawAt } = contents
    const notes: Notes = {
      axes,
      doubt,
      flawAt: flawAt && ((k) => flawAt(rows.places[Math.floor(k / width)], columns.places[k % width])),
      repeat: rows.labels ? undefined : repeatIn(contents, file),
    }
    const matrix = noted(new Matrix(rows.places.length, width, entries), notes)
    const table = new FileTable(file, matrix, contents, rows.places, { axes: [named(axes[0])], repeat: notes.repeat })
    if (width === 0 || (width > 1 && matrix.rows > 1)) return noted(matrix, { ...notes, table })
    const isColumn = width === 1 && (matrix.rows > 1 || rows.labels !== undefined)
    return noted(entries, { ...notes, table, axes: [axes[isColumn ? 0 : 1]] })
  }

  private sidesOf(contents: Contents, file: string, isKeyed: boolean): [Side, Side] {
    const { labels, width, rows } = contents
    const headings = contents.columns.slice(0, width).map(({ heading }) => tidy(heading ?? ''))
    const areDistinct = width > 0 && !headings.includes('') && new Set(headings).size === width
    const byRow = labels?.texts && new Labels(labels.texts, `the rows of ${quote(file)}`, isKeyed)
    const byColumn = areDistinct ? new Labels(headings, `the columns of ${quote(file)}`) : undefined
    const areEchoed = byRow && byColumn && byRow.positionsOf(byColumn) !== undefined
    // The columns of a covariance matrix are its rows, whatever they are headed.
    if (!areEchoed && width > 1 && isSymmetric(contents)) {
      const side = this.ordered(file, byRow ?? byColumn, width, true)
      const own =
        byRow &&
        byColumn &&
        new Labels(
          side.places.map((k) => headings[k]),
          byColumn.source,
        )
      return [side, { ...side, labels: own ?? side.labels }]
    }
    return [this.ordered(file, byRow, rows.length, true), this.ordered(file, byColumn, width, rows.length === 1)]
  }

  private ordered(file: string, labels: Labels | undefined, length: number, areEntries: boolean): Side {
    const kept = { labels, places: Array.from({ length }, (_, k) => k) }
    if (!labels) return kept
    const match = this.earlier.find((other) => labels.positionsOf(other.labels))
    const places = match && labels.positionsOf(match.labels)
    if (!match || !places) {
      this.earlier.push({ labels, areEntries })
      return kept
    }
    const isMoved = places.some((place, k) => place !== k)
    const fact = `The labels of ${quote(file)} are ${match.labels.source} in another order`
    if (isMoved && !areEntries && !match.areEntries) {
      this.warnings.add(`${fact}. Headings find the right columns, but positions differ between the two.`)
      labels.first = match.labels
      return kept
    }
    if (isMoved) this.warnings.add(`${fact}, and have been put in that order.`)
    return { labels: new Labels(match.labels.names, labels.source, labels.areNumbers), places }
  }
}

function isSymmetric({ rows, width }: Contents): boolean {
  if (rows.length !== width) return false
  const entries = new Float64Array(width * width)
  for (const [i, row] of rows.entries()) entries.set(row.slice(0, width), i * width)
  return rows.every((row, i) => row.every((_, j) => j >= i || areMirrored(entries, width, i, j)))
}

/** Why a column that nearly labels the rows does not. */
function repeatIn({ columns, rows }: Contents, file: string): string | undefined {
  const texts = columns.find(({ kind }) => kind === 'text')?.texts ?? []
  if (2 * new Set(texts).size <= rows.length) return undefined
  const seen = new Set<string>()
  const odd = texts.find((text) => text === '' || seen.size === seen.add(text).size)
  return `The rows of ${quote(file)} have no labels, since ${odd ? `${quote(odd)} stands for two of them` : 'one lacks its own'}.`
}

class FileTable implements Table {
  private readonly made = new Map<Column, ArrayValue>()
  private readonly byHeading = new Map<string, number[]>()

  constructor(
    readonly file: string,
    readonly matrix: Matrix,
    private readonly contents: Contents,
    private readonly places: readonly number[],
    private readonly notes: Notes,
  ) {
    for (const [j, column] of contents.columns.entries()) {
      // NumPy writes its header as a comment.
      const heading = tidy(column.heading ?? '').replace(/^# (?!of )/, '')
      if (heading && !this.byHeading.get(heading)?.push(j)) this.byHeading.set(heading, [j])
    }
  }

  get texts(): Texts[] {
    return this.contents.columns.flatMap(({ texts }, j) => (texts ? (this.columnAt(j) as Texts) : []))
  }

  hasColumn(heading: string): boolean {
    return this.byHeading.has(heading)
  }

  column(heading: string): ArrayValue {
    const [j, second] = this.byHeading.get(heading) ?? this.inAnyCase(heading)
    if (second !== undefined)
      throw new Fault(`Two columns of ${quote(this.file)} are headed ${quote(heading)}. Rename one.`)
    if (j === undefined)
      throw new Fault(`${quote(this.file)} has no column ${quote(heading)}.${this.adviceOn(heading)}`)
    return this.columnAt(j)
  }

  private inAnyCase(heading: string): number[] {
    const places = [...this.byHeading].flatMap(([each, found]) =>
      each.toLowerCase() === heading.toLowerCase() ? found : [],
    )
    if (places.length > 0) this.byHeading.set(heading, places)
    return places
  }

  private adviceOn(heading: string): string {
    const headings = [...this.byHeading.keys()]
    if (headings.length === 0)
      return ' It has no row of headings. If its first row is one, add header: true beside file.'
    const plain = (text: string): string => text.toLowerCase().replace(/[^\p{L}\d]/gu, '')
    const longer = headings.find((each) => /[^\p{L}\d_]/u.test(each) && plain(each).startsWith(plain(heading)))
    if (longer) return ` Did you mean ${quote(longer)}? Write such a heading as in t[:, "${longer.slice(0, 60)}"].`
    return didYouMean(heading, headings) || ` Its columns are ${listNames(headings.map(quote), 12)}.`
  }

  private columnAt(j: number): ArrayValue {
    const { contents, places } = this
    const column = contents.columns[j]
    const { texts, heading } = column
    const { flawAt } = contents
    let value = this.made.get(column)
    if (value) return value
    if (texts) {
      const source = `the texts under ${quote(heading ?? '')} in ${quote(this.file)}`
      const blank = `This cell under ${quote(heading ?? '')} is empty, and the column is used as a set. Fill it in.`
      const notes = { ...this.notes, flawAt: (k: number) => contents.errorAt(blank, places[k], column) }
      value = noted(
        new Texts(
          places.map((place) => texts[place]),
          source,
          column.kind === 'spoilt' ? flawAt && ((k) => flawAt(places[k], j)) : undefined,
        ),
        notes,
      )
    } else {
      const numbers = Float64Array.from(places, (place) => contents.rows[place][j])
      value = noted(numbers, { ...this.notes, flawAt: flawAt && ((k) => flawAt(places[k], j)) })
    }
    this.made.set(column, value)
    return value
  }
}
