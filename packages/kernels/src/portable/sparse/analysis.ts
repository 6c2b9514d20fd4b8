import { accumulate, areEqual, filledIntegers, least, most, resized } from '../arrays.js'
import { type Integers, type int, integers } from '../platform.js'
import { EliminationTree } from './elimination-tree.js'
import { Graph } from './graph.js'
import { minimumDegreeOrder } from './minimum-degree.js'

/** The kernel's limit, which also keeps a panel in the cache. */
export const MOST_WIDTH: int = 64
/** With the zeros that supernodes add, such a factor takes most of a gigabyte. */
const MOST_ENTRIES: int = 90_000_000
/** A supernode may hold this share of zeros, and a few more, since wider ones are quicker. */
const ZERO_SHARE = 0.15
const FREE_ZEROS = 6
/** Supernodes pay once the entries of L lie in columns this long, on average. */
const LONG_COLUMN = 16.0
/** A run alternates between a few patterns: its steps, its corrections and its search for feasibility. */
const KEPT_ANALYSES = 4

const recent: Analysis[] = []

/** The analysis of a pattern, which is made only if none of the latest few fits. The arrays must not change later. */
export function analysisOf(size: int, rows: Integers, columns: Integers): Analysis {
  let found = recent.length - 1
  while (found >= 0 && !recent[found].fits(size, rows, columns)) found--
  const analysis = found >= 0 ? recent.splice(found, 1)[0] : new Analysis(size, rows, columns)
  if (recent.length === KEPT_ANALYSES) recent.shift()
  recent.push(analysis)
  analysis.uses++
  return analysis
}

/**
 * All that L D Lᵀ needs to know of a pattern. L's columns are grouped in supernodes, each a dense panel that is stored
 * column by column. A panel's rows are its own columns, and then those below, in rising order.
 */
export class Analysis {
  /** If so, nothing else here is of use. */
  isTooLarge: boolean = false
  uses: int = 0
  /** Each column is a supernode of its own. */
  isSimplicial: boolean = false
  readonly tree: EliminationTree
  supernodeCount: int = 0
  /** By supernode, with one more at the end: its first column, and where its rows and its panel start. */
  firstColumns: Integers = integers(1)
  rowStarts: Integers = integers(1)
  panelStarts: Integers = integers(1)
  panelRows: Integers = integers(0)
  tallest: int = 0
  /** Multiplications in one factorisation. */
  work: number = 0
  /** By supernode, its run of `updates`: an earlier supernode, and the range of its rows that are columns here. */
  updateStarts: Integers = integers(1)
  updates: Integers = integers(0)
  /** Where each entry of the pattern lies among the panels. */
  slots: Integers = integers(0)

  constructor(
    readonly size: int,
    readonly rows: Integers,
    readonly columns: Integers,
  ) {
    const graph = new Graph(size, rows, columns)
    this.tree = new EliminationTree(graph, minimumDegreeOrder(graph))
    const counts = integers(size)
    this.isTooLarge = !this.tree.countColumns(graph, counts, MOST_ENTRIES)
    if (!this.isTooLarge) this.layOut(graph, counts)
  }

  fits(size: int, rows: Integers, columns: Integers): boolean {
    return size === this.size && areEqual(rows, this.rows) && areEqual(columns, this.columns)
  }

  private layOut(graph: Graph, counts: Integers): void {
    this.isSimplicial = hasShortColumns(counts)
    const supernodes = this.groupColumns(counts)
    this.sizePanels(counts)
    this.listRows(graph, supernodes)
    this.listUpdates(supernodes)
    this.findSlots(supernodes)
  }

  /** A column joins its child's supernode unless that adds too many zeros. Returns each column's supernode. */
  private groupColumns(counts: Integers): Integers {
    const { size } = this
    const supernodes = integers(size)
    const firsts = integers(size + 1)
    let count = 0
    let zeros = 0
    for (let j = 0; j < size; j++) {
      const width = j === 0 ? 0 : j - firsts[count - 1]
      let joins = !this.isSimplicial && j > 0 && this.tree.parents[j - 1] === j && width < MOST_WIDTH
      if (joins) {
        zeros += width * (counts[j] + 1 - counts[j - 1])
        joins = zeros <= FREE_ZEROS + ZERO_SHARE * (width + 1) * (counts[j] + 0.5 * width)
      }
      if (!joins) {
        firsts[count++] = j
        zeros = 0
      }
      supernodes[j] = count - 1
    }
    firsts[count] = size
    this.supernodeCount = count
    this.firstColumns = resized(firsts, count + 1)
    return supernodes
  }

  private sizePanels(counts: Integers): void {
    const { supernodeCount, firstColumns } = this
    this.rowStarts = integers(supernodeCount + 1)
    this.panelStarts = integers(supernodeCount + 1)
    for (let s = 0; s < supernodeCount; s++) {
      const width = firstColumns[s + 1] - firstColumns[s]
      const height = width + counts[firstColumns[s + 1] - 1]
      this.rowStarts[s + 1] = this.rowStarts[s] + height
      this.panelStarts[s + 1] = this.panelStarts[s] + width * height
      this.tallest = most(this.tallest, height)
      this.work += 0.5 * width * height * height
    }
  }

  private listRows(graph: Graph, supernodes: Integers): void {
    const { starts, neighbours } = graph
    const { order, places, parents } = this.tree
    const { supernodeCount, firstColumns, rowStarts } = this
    const panelRows = integers(rowStarts[supernodeCount])
    const ends = resized(rowStarts, supernodeCount)
    const reachedFrom = filledIntegers(supernodeCount, -1)
    for (let i = 0; i < this.size; i++) {
      const own = supernodes[i]
      panelRows[ends[own]] = i
      ends[own] += 1
      for (let at = starts[order[i]], end = starts[order[i] + 1]; at < end; at++) {
        let s = supernodes[places[neighbours[at]]]
        for (; s < own && reachedFrom[s] !== i; s = supernodes[parents[firstColumns[s + 1] - 1]]) {
          reachedFrom[s] = i
          panelRows[ends[s]] = i
          ends[s] += 1
        }
      }
    }
    this.panelRows = panelRows
  }

  /** The first pass counts each supernode's updates, and the second writes them. */
  private listUpdates(supernodes: Integers): void {
    const { supernodeCount, firstColumns, rowStarts, panelRows } = this
    const starts = integers(supernodeCount + 2)
    for (let pass = 0; pass < 2; pass++) {
      for (let source = 0; source < supernodeCount; source++) {
        const end = rowStarts[source + 1]
        for (let at = rowStarts[source] + firstColumns[source + 1] - firstColumns[source]; at < end; ) {
          const first = at
          const target = supernodes[panelRows[at]]
          while (at < end && panelRows[at] < firstColumns[target + 1]) at++
          if (pass === 1) {
            this.updates[starts[target + 1]] = source
            this.updates[starts[target + 1] + 1] = first
            this.updates[starts[target + 1] + 2] = at
          }
          starts[target + 2 - pass] += 3
        }
      }
      if (pass === 0) this.updates = integers(accumulate(starts))
    }
    this.updateStarts = starts
  }

  private findSlots(supernodes: Integers): void {
    const { rows, columns, rowStarts, panelRows } = this
    const { places } = this.tree
    const slots = integers(rows.length)
    for (let k = 0; k < slots.length; k++) {
      const row = most(places[rows[k]], places[columns[k]])
      const column = least(places[rows[k]], places[columns[k]])
      const s = supernodes[column]
      let low = rowStarts[s]
      for (let high = rowStarts[s + 1] - 1; low < high; ) {
        const middle = (low + high) >> 1
        if (panelRows[middle] < row) low = middle + 1
        else high = middle
      }
      const height = rowStarts[s + 1] - rowStarts[s]
      slots[k] = this.panelStarts[s] + (column - this.firstColumns[s]) * height + low - rowStarts[s]
    }
    this.slots = slots
  }
}

function hasShortColumns(counts: Integers): boolean {
  let excess = 0.0
  for (let j = 0; j < counts.length; j++) excess += (counts[j] - LONG_COLUMN) * counts[j]
  return excess < 0
}
