import type { Splitter } from '../curvature/splitter.js'
import { Fault } from '../fault.js'
import type { Graph } from '../graph/graph.js'
import { BatchModeller } from './batch-modeller.js'
import { areAlike, batchOf, countTypes, type Row } from './rows.js'

/** Below these, a function is as quick on the graph, where its parts are shared with other functions. */
const FEWEST = { rows: 16, elements: 32, elementsOfAType: 8 }
/** A function with this many elements is a batch of its own, even if some of its terms have to stay on the graph. */
const LARGE = 1000
/** Asking one row for its value costs those of its whole batch. */
const MOST_ROWS = 256

/** Where a function is evaluated: as a row of a batch or, without one, on the graph. */
export interface Seat {
  isConvex: boolean
  modeller?: BatchModeller
  index: number
}

/** Gathers functions into batches as they are read. */
export class Batcher {
  private rows: Row[] = []
  private seats: Seat[] = []
  private scratch?: Int32Array

  constructor(
    private readonly graph: Graph,
    private readonly splitter: Splitter,
  ) {}

  /** The seat is final after the next `settle`, or at once for a large function. */
  add(row: Row): Seat {
    const seat: Seat = { isConvex: false, modeller: undefined, index: 0 }
    this.graph.budget.spend('loopSteps', row.elements)
    if (row.elements >= LARGE) this.join([row], [seat])
    else if (row.elements > 0 && row.rest.length === 0) {
      if (this.rows.length === MOST_ROWS || (this.rows.length > 0 && !areAlike(this.rows[0], row))) this.settle()
      this.rows.push(row)
      this.seats.push(seat)
    }
    return seat
  }

  settle(): void {
    const { rows, seats } = this
    if (rows.length === 0) return
    this.rows = []
    this.seats = []
    if (rows.length >= FEWEST.rows) this.join(rows, seats)
    else for (const [k, row] of rows.entries()) if (row.elements >= FEWEST.elements) this.join([row], [seats[k]])
  }

  private join(rows: readonly Row[], seats: readonly Seat[]): void {
    if (rows.length * rows[0].elements < FEWEST.elementsOfAType * countTypes(rows)) return
    this.scratch ??= new Int32Array(this.graph.size)
    try {
      const modeller = new BatchModeller(batchOf(rows, this.graph, this.scratch), this.splitter, seats)
      for (const [index, seat] of seats.entries()) {
        seat.modeller = modeller
        seat.index = index
      }
    } catch (error) {
      if (!(error instanceof Fault)) throw error
    }
    this.graph.budget.spend('coefficients', seats[0].modeller?.hessianEntries() ?? 0)
  }
}
