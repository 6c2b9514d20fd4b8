import { filledIntegers } from '../arrays.js'
import { type Integers, type int, integers } from '../platform.js'
import type { Graph } from './graph.js'

/** The elimination tree of a graph in a given order, renumbered so that each subtree's columns lie together. */
export class EliminationTree {
  /** The node that each column stands for, and each node's column. */
  readonly order: Integers
  readonly places: Integers
  /** −1 at a root. */
  readonly parents: Integers

  constructor(graph: Graph, given: Integers) {
    const { size } = graph
    const places = integers(size)
    for (let i = 0; i < size; i++) places[given[i]] = i
    const parents = parentsOf(graph, given, places)
    const numbers = postorder(parents)
    this.order = integers(size)
    this.places = places
    this.parents = integers(size)
    for (let i = 0; i < size; i++) {
      this.order[numbers[i]] = given[i]
      places[given[i]] = numbers[i]
      this.parents[numbers[i]] = parents[i] < 0 ? -1 : numbers[parents[i]]
    }
  }

  /** Counts each column's entries below the diagonal of L. Gives up, with false, once the total passes `limit`. */
  countColumns(graph: Graph, counts: Integers, limit: int): boolean {
    const { size, starts, neighbours } = graph
    const { order, places, parents } = this
    const reachedFrom = filledIntegers(size, -1)
    let total = 0
    // Row i of L is the union of the paths from its entries in the matrix up to i.
    for (let i = 0; i < size && total <= limit; i++) {
      for (let at = starts[order[i]], end = starts[order[i] + 1]; at < end; at++) {
        for (let j = places[neighbours[at]]; j < i && reachedFrom[j] !== i; j = parents[j]) {
          reachedFrom[j] = i
          counts[j] += 1
          total++
        }
      }
    }
    return total <= limit
  }
}

/** Liu's algorithm, with path compression. */
function parentsOf(graph: Graph, order: Integers, places: Integers): Integers {
  const { size, starts, neighbours } = graph
  const parents = filledIntegers(size, -1)
  const ancestors = filledIntegers(size, size)
  for (let i = 0; i < size; i++) {
    for (let at = starts[order[i]], end = starts[order[i] + 1]; at < end; at++) {
      for (let j = places[neighbours[at]]; j < i; ) {
        const above = ancestors[j]
        ancestors[j] = i
        if (above === size) parents[j] = i
        j = above
      }
    }
  }
  return parents
}

/** Each node's number in a postorder that keeps siblings in their order. Parents must come after their children. */
function postorder(parents: Integers): Integers {
  const size = parents.length
  const subtrees = filledIntegers(size, 1)
  for (let i = 0; i < size; i++) if (parents[i] >= 0) subtrees[parents[i]] += subtrees[i]
  const numbers = integers(size)
  /** The highest number still free in each node's subtree, after the one for the forest. */
  const free = integers(size + 1)
  free[0] = size - 1
  for (let i = size - 1; i >= 0; i--) {
    numbers[i] = free[parents[i] + 1]
    free[parents[i] + 1] -= subtrees[i]
    free[i + 1] = numbers[i] - 1
  }
  return numbers
}
