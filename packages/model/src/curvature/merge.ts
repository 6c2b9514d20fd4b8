import { sortRange } from '../sparse.js'

/** A sparse pattern by rows, and where each of the entries that made it went. */
export interface Merged {
  /** Row i is at starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array
  /** In increasing order within each row. */
  readonly columns: Int32Array
  readonly places: Int32Array
}

/** Gives entries in the same row and column one place, by a counting sort. `scratch` has room for every column. */
export function merge(rows: Int32Array, columns: Int32Array, rowCount: number, scratch: Int32Array): Merged {
  const { order, ends } = groupBy(rows, rowCount)
  const starts = new Int32Array(rowCount + 1)
  const distinct = new Int32Array(rows.length)
  const places = new Int32Array(rows.length)
  let count = 0
  for (let i = 0, from = 0; i < rowCount; from = ends[i++]) {
    const first = count
    for (let k = from; k < ends[i]; k++) {
      const column = columns[order[k]]
      const seen = scratch[column]
      if (seen >= first && seen < count && distinct[seen] === column) continue
      scratch[column] = count
      distinct[count++] = column
    }
    sortRange(distinct, first, count)
    for (let at = first; at < count; at++) scratch[distinct[at]] = at
    for (let k = from; k < ends[i]; k++) places[order[k]] = scratch[columns[order[k]]]
    starts[i + 1] = count
  }
  return { starts, columns: distinct.slice(0, count), places }
}

/** The row of each place. */
export function rowsOf({ starts, columns }: Omit<Merged, 'places'>): Int32Array {
  const rows = new Int32Array(columns.length)
  for (let i = 0; i + 1 < starts.length; i++) for (let at = starts[i]; at < starts[i + 1]; at++) rows[at] = i
  return rows
}

/** The positions of `keys` in a stable order of their values, and where each value's run ends. */
export function groupBy(keys: Int32Array, keyCount: number): { order: Int32Array; ends: Int32Array } {
  const ends = new Int32Array(keyCount + 1)
  for (let k = 0; k < keys.length; k++) ends[keys[k] + 1]++
  for (let i = 0; i < keyCount; i++) ends[i + 1] += ends[i]
  const order = new Int32Array(keys.length)
  for (let k = 0; k < keys.length; k++) order[ends[keys[k]]++] = k
  return { order, ends }
}
