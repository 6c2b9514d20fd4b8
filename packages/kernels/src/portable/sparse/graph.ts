import { accumulate, filledIntegers, resized } from '../arrays.js'
import { type Integers, type int, integers } from '../platform.js'

/** The graph of a symmetric matrix: node i's neighbours run from starts[i] to starts[i + 1], each named once. */
export class Graph {
  readonly size: int
  readonly starts: Integers
  readonly neighbours: Integers

  /** From entries in either triangle, which may repeat. */
  constructor(size: int, rows: Integers, columns: Integers) {
    const starts = integers(size + 1)
    for (let k = 0; k < rows.length; k++) {
      if (rows[k] === columns[k]) continue
      starts[rows[k] + 1] += 1
      starts[columns[k] + 1] += 1
    }
    const neighbours = integers(accumulate(starts))
    const ends = resized(starts, size)
    for (let k = 0; k < rows.length; k++) {
      const i = rows[k]
      const j = columns[k]
      if (i === j) continue
      neighbours[ends[i]] = j
      neighbours[ends[j]] = i
      ends[i] += 1
      ends[j] += 1
    }

    const seenFrom = filledIntegers(size, -1)
    let kept = 0
    for (let i = 0; i < size; i++) {
      const first = starts[i]
      starts[i] = kept
      for (let at = first; at < ends[i]; at++) {
        const j = neighbours[at]
        if (seenFrom[j] !== i) neighbours[kept++] = j
        seenFrom[j] = i
      }
    }
    starts[size] = kept
    this.size = size
    this.starts = starts
    this.neighbours = neighbours
  }
}
