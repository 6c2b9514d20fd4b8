import { filledIntegers, least, resized } from '../arrays.js'
import { type Integers, type int, integers } from '../platform.js'
import type { Graph } from './graph.js'

/** A node is dense if it has this many times √size neighbours. It would slow the search, and belongs last anyway. */
const DENSE = 10.0

/** A fill-reducing order of elimination, with the dense nodes last. */
export function minimumDegreeOrder(graph: Graph): Integers {
  return new QuotientGraph(graph).eliminateAll()
}

/** Nodes in doubly linked lists, one for each degree. */
class DegreeLists {
  private readonly heads: Integers
  private readonly next: Integers
  private readonly previous: Integers
  private lowest: int = 0

  constructor(size: int) {
    this.heads = filledIntegers(size + 1, -1)
    this.next = integers(size)
    this.previous = integers(size)
  }

  insert(node: int, degree: int): void {
    const head = this.heads[degree]
    this.next[node] = head
    this.previous[node] = -1
    if (head >= 0) this.previous[head] = node
    this.heads[degree] = node
    if (degree < this.lowest) this.lowest = degree
  }

  remove(node: int, degree: int): void {
    const after = this.next[node]
    const before = this.previous[node]
    if (after >= 0) this.previous[after] = before
    if (before >= 0) this.next[before] = after
    else this.heads[degree] = after
  }

  takeLowest(): int {
    while (this.heads[this.lowest] < 0) this.lowest++
    const node = this.heads[this.lowest]
    this.remove(node, this.lowest)
    return node
  }
}

/**
 * Approximate minimum degree (Amestoy, Davis and Duff, 1996). An eliminated node becomes an element, which lists the
 * clique that it leaves. A variable lists its elements first, and then the neighbours that no element covers.
 */
class QuotientGraph {
  private lists: Integers
  private listsEnd: int
  private readonly starts: Integers
  /** 0 for an element that another has absorbed. */
  private readonly lengths: Integers
  private readonly elementCounts: Integers
  /** How many nodes a variable stands for. 0 once it is merged or eliminated, and for dense nodes. */
  private readonly weights: Integers
  /** A bound on a variable's external degree, or the weight of an element's clique. */
  private readonly degrees: Integers
  /** The nodes that a variable stands for, as a ring. */
  private readonly ring: Integers
  /** The last pivot whose clique held this variable, or touched this element. */
  private readonly touchedBy: Integers
  /** An element's weight outside the pivot's clique, or a variable's hash. */
  private readonly scratch: Integers
  private readonly hashHeads: Integers
  private readonly hashNext: Integers
  private readonly marks: Integers
  private mark: int = 0
  private readonly byDegree: DegreeLists
  private readonly order: Integers
  private ordered: int = 0
  private sparseCount: int = 0

  constructor(graph: Graph) {
    const { size } = graph
    this.listsEnd = graph.starts[size]
    this.lists = resized(graph.neighbours, 2 * graph.starts[size] + size)
    this.starts = resized(graph.starts, size + 1)
    this.lengths = integers(size)
    this.elementCounts = integers(size)
    this.weights = integers(size)
    this.degrees = integers(size)
    this.ring = integers(size)
    this.touchedBy = filledIntegers(size, -1)
    this.scratch = integers(size)
    this.hashHeads = filledIntegers(size, -1)
    this.hashNext = integers(size)
    this.marks = integers(size)
    this.byDegree = new DegreeLists(size)
    this.order = integers(size)
  }

  eliminateAll(): Integers {
    this.setDenseNodesAside()
    while (this.ordered < this.sparseCount) {
      const pivot = this.byDegree.takeLowest()
      this.emit(pivot)
      this.formElement(pivot)
      this.weighElements(pivot)
      this.pruneLists(pivot)
      this.mergeIndistinguishable(pivot)
      this.updateDegrees(pivot)
    }
    return this.order
  }

  private setDenseNodesAside(): void {
    const { lists, starts, lengths, weights, degrees, order } = this
    const size = order.length
    const limit = DENSE * Math.sqrt(size)
    let last = size
    for (let i = size - 1; i >= 0; i--) {
      lengths[i] = starts[i + 1] - starts[i]
      this.ring[i] = i
      if (lengths[i] > limit) order[--last] = i
      else weights[i] = 1
    }
    this.sparseCount = last
    for (let i = size - 1; i >= 0; i--) {
      if (weights[i] === 0) continue
      for (let at = starts[i]; at < starts[i + 1]; at++) degrees[i] += weights[lists[at]]
      this.byDegree.insert(i, degrees[i])
    }
  }

  private emit(variable: int): void {
    let node = variable
    do {
      this.order[this.ordered] = node
      this.ordered++
      node = this.ring[node]
    } while (node !== variable)
    this.weights[variable] = 0
  }

  /** The pivot's clique is the union of its neighbours and its elements, which it absorbs. */
  private formElement(pivot: int): void {
    if (this.listsEnd + this.sparseCount > this.lists.length) this.lists = resized(this.lists, 2 * this.lists.length)
    const { lists, starts, lengths } = this
    const first = this.listsEnd
    const neighbours = starts[pivot] + this.elementCounts[pivot]
    for (let at = starts[pivot]; at < neighbours; at++) {
      const element = lists[at]
      this.addToClique(pivot, starts[element], starts[element] + lengths[element])
      lengths[element] = 0
    }
    this.addToClique(pivot, neighbours, starts[pivot] + lengths[pivot])
    starts[pivot] = first
    lengths[pivot] = this.listsEnd - first
  }

  private addToClique(pivot: int, start: int, end: int): void {
    const { lists, weights, touchedBy } = this
    for (let at = start; at < end; at++) {
      const variable = lists[at]
      if (weights[variable] === 0 || touchedBy[variable] === pivot) continue
      touchedBy[variable] = pivot
      lists[this.listsEnd] = variable
      this.listsEnd++
      this.byDegree.remove(variable, this.degrees[variable])
    }
  }

  /** Finds how much of each neighbouring element lies outside the pivot's clique. */
  private weighElements(pivot: int): void {
    const { lists, starts, elementCounts, touchedBy, scratch, degrees, listsEnd } = this
    for (let member = starts[pivot]; member < listsEnd; member++) {
      const variable = lists[member]
      const weight = this.weights[variable]
      for (let at = starts[variable], end = at + elementCounts[variable]; at < end; at++) {
        const element = lists[at]
        scratch[element] = (touchedBy[element] === pivot ? scratch[element] : degrees[element]) - weight
        touchedBy[element] = pivot
      }
    }
  }

  /** Drops from each member's list what the new element covers, and bounds the member's degree outside the clique. */
  private pruneLists(pivot: int): void {
    const { lists, starts, lengths, elementCounts, weights, touchedBy, scratch, degrees, listsEnd } = this
    for (let member = starts[pivot]; member < listsEnd; member++) {
      const variable = lists[member]
      const first = starts[variable]
      let kept = first
      let outside = 0
      let hash = 0
      let at = first
      for (const end = first + elementCounts[variable]; at < end; at++) {
        const element = lists[at]
        if (scratch[element] === 0) lengths[element] = 0
        if (lengths[element] === 0) continue
        outside += scratch[element]
        hash = (hash + element) & 0x3fffffff
        lists[kept++] = element
      }
      const firstNeighbour = kept
      for (const end = first + lengths[variable]; at < end; at++) {
        const neighbour = lists[at]
        if (weights[neighbour] === 0 || touchedBy[neighbour] === pivot) continue
        outside += weights[neighbour]
        hash = (hash + neighbour) & 0x3fffffff
        lists[kept++] = neighbour
      }
      if (outside === 0) {
        this.emit(variable)
        continue
      }
      // The list has lost the pivot or one of its elements, so there is room for the new one.
      lists[kept] = lists[firstNeighbour]
      lists[firstNeighbour] = pivot
      elementCounts[variable] = firstNeighbour + 1 - first
      lengths[variable] = kept + 1 - first
      degrees[variable] = least(degrees[variable], outside)
      scratch[variable] = hash % this.order.length
      this.hashNext[variable] = this.hashHeads[scratch[variable]]
      this.hashHeads[scratch[variable]] = variable
    }
  }

  /** Members with equal lists become one variable. Only those with equal hashes are compared. */
  private mergeIndistinguishable(pivot: int): void {
    const { lists, weights, hashHeads, hashNext, ring, listsEnd } = this
    for (let member = this.starts[pivot]; member < listsEnd; member++) {
      if (weights[lists[member]] === 0) continue
      const hash = this.scratch[lists[member]]
      for (let kept = hashHeads[hash]; kept >= 0 && hashNext[kept] >= 0; kept = hashNext[kept]) {
        if (weights[kept] === 0) continue
        this.markList(kept)
        for (let other = hashNext[kept]; other >= 0; other = hashNext[other]) {
          if (weights[other] === 0 || this.lengths[other] !== this.lengths[kept] || !this.isListMarked(other)) continue
          weights[kept] += weights[other]
          weights[other] = 0
          const after = ring[kept]
          ring[kept] = ring[other]
          ring[other] = after
        }
      }
      hashHeads[hash] = -1
    }
  }

  private markList(variable: int): void {
    this.mark++
    for (let at = this.starts[variable], end = at + this.lengths[variable]; at < end; at++)
      this.marks[this.lists[at]] = this.mark
  }

  private isListMarked(variable: int): boolean {
    for (let at = this.starts[variable], end = at + this.lengths[variable]; at < end; at++) {
      if (this.marks[this.lists[at]] !== this.mark) return false
    }
    return true
  }

  private updateDegrees(pivot: int): void {
    const { lists, weights, degrees } = this
    const first = this.starts[pivot]
    let end = first
    let clique = 0
    for (let member = first; member < this.listsEnd; member++) {
      const variable = lists[member]
      clique += weights[variable]
      if (weights[variable] > 0) lists[end++] = variable
    }
    for (let member = first; member < end; member++) {
      const variable = lists[member]
      degrees[variable] = least(degrees[variable] + clique, this.sparseCount - this.ordered) - weights[variable]
      this.byDegree.insert(variable, degrees[variable])
    }
    degrees[pivot] = clique
    this.lengths[pivot] = end - first
    this.listsEnd = end
  }
}
