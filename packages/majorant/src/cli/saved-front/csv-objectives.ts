// A front's CSV file does not say where its objectives end and its variables begin, or which are maximised. But the
// objectives come first, no row dominates another in them, and the rows run from the best of the first to its worst.
import { InputError } from '@majorant/core'
import { didYouMean } from '@majorant/core/internal'
import type { ObjectiveDescription } from '@majorant/front'

export interface Senses {
  readonly minimize?: readonly string[]
  readonly maximize?: readonly string[]
}

export interface ObjectiveColumn extends ObjectiveDescription {
  readonly column: number
}

type Rows = readonly (readonly number[])[]

const MOST_OBJECTIVES = 12
/** Fewer rows than this too often fit a wrong reading by chance. */
const FEWEST_ROWS = 4

/**
 * The objectives that the user states, if two or more. Otherwise the one reading of the fewest first columns, `least`
 * or more, that the rows bear out.
 */
export function objectiveColumns(
  headings: readonly string[],
  rows: Rows,
  { minimize = [], maximize = [] }: Senses,
  least: number,
): ObjectiveColumn[] {
  const stated = [...minimize, ...maximize].map((name, k) => {
    const column = headings.indexOf(name)
    if (column < 0) throw new InputError(`No column is headed '${name}'.${didYouMean(name, headings)}`)
    return { name, column, maximized: k >= minimize.length }
  })
  const twice = stated.find(({ name }, k) => stated.findIndex((other) => other.name === name) < k)
  if (twice) throw new InputError(`'${twice.name}' is named twice in --minimize and --maximize.`)
  if (stated.length > 1) return stated.sort((a, b) => a.column - b.column)

  const [fewest, most] = countRange(headings)
  const first = firstSense(rows)
  const isTelling = stated.length > 0 || (first !== undefined && rows.length >= FEWEST_ROWS)
  for (let count = Math.max(fewest, least, (stated[0]?.column ?? 0) + 1); isTelling && count <= most; count++) {
    const known = stated[0] ?? { column: 0, maximized: first }
    const readings = sensesThatFit(rows, count).filter((senses) => senses[known.column] === known.maximized)
    if (readings.length > 1) break
    if (readings.length === 1)
      return readings[0].map((maximized, column) => ({ name: headings[column], column, maximized }))
  }
  throw new InputError(
    `The rows do not show which columns are objectives, or which are maximised. Name them all, as in --minimize ${headings.slice(0, 2).join(',')} or with --maximize, or save the front as .json.`,
  )
}

/** Listed objectives are headed `objectives[0]` and so on. Any other heading with an index is a variable's. */
function countRange(headings: readonly string[]): [number, number] {
  const listed = headings.filter((heading, column) => heading === `objectives[${column}]`).length
  if (listed > 1) return [listed, listed]
  const indexed = headings.findIndex((heading) => heading.endsWith(']'))
  return [2, Math.min(indexed < 2 ? Math.max(2, headings.length - 1) : indexed, headings.length, MOST_OBJECTIVES)]
}

/** Whether the first column is maximised, if the rows are still in its order. */
function firstSense(rows: Rows): boolean | undefined {
  const [rises, falls] = [1, -1].map((sign) => rows.some((row, k) => k > 0 && sign * (row[0] - rows[k - 1][0]) > 0))
  return rises === falls ? undefined : falls
}

/** Every choice of maximised columns among the first `count` under which no row dominates another. */
function sensesThatFit(rows: Rows, count: number): boolean[][] {
  // A bit for each column: in which one row is above another, and in which it is below.
  const comparisons = new Set<number>()
  for (const [k, a] of rows.entries()) {
    for (const b of rows.slice(0, k)) {
      let bits = 0
      for (let i = 0; i < count; i++) if (a[i] !== b[i]) bits |= 1 << (a[i] > b[i] ? i : i + count)
      if (bits !== 0) comparisons.add(bits)
    }
  }
  const all = 2 ** count - 1
  const fits = (maximized: number): boolean => {
    const better = maximized | ((all & ~maximized) << count)
    for (const bits of comparisons) if ((bits & better) === 0 || (bits & ~better) === 0) return false
    return true
  }
  return Array.from({ length: all + 1 }, (_, maximized) => maximized)
    .filter(fits)
    .map((maximized) => Array.from({ length: count }, (_, i) => ((maximized >> i) & 1) === 1))
}
