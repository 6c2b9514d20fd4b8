import type { SparseVector } from '@majorant/core'
import type { Term } from '../graph/algebra.js'
import type { Graph } from '../graph/graph.js'
import { type Node, nodesUnder } from '../graph/node.js'
import type { SparseSum } from '../sparse.js'
import { type AffineRow, Batch } from './batch.js'
import { entryOf } from './column.js'
import { added, decline, type Element, Family } from './family.js'
import { gather } from './gather.js'
import { addAffine, type Members, membersOf, spanOf } from './members.js'
import { Part, type Selection } from './part.js'
import { shapeOf, shapeOfTerm } from './shape.js'

/** A function as a sum: an affine part, terms that can be elements, members of families, and the rest. */
export interface Row extends AffineRow {
  readonly terms: readonly ShapedTerm[]
  readonly members: readonly Term[]
  readonly rest: readonly Term[]
  /** How many elements the terms and the members come to. */
  readonly elements: number
}

interface ShapedTerm extends Term {
  readonly shape: number
}

export function rowOf(root: Node, isEquality: boolean, sum: SparseSum): Row {
  const [terms, members, rest] = [[] as ShapedTerm[], [] as Term[], [] as Term[]]
  let [constant, elements] = [0, 0]
  const steps = nodesUnder(root, ({ op }) => op !== 'sum')
  root.adjoint = 1
  for (let step = steps.length - 1; step >= 0; step--) {
    const node = steps[step]
    const { adjoint: weight, op, args } = node
    node.adjoint = 0
    if (weight === 0) continue
    if (op === 'variable') sum.addEntry(node.constant, weight)
    else if (op === 'dot') sum.add(weight, node.vector as SparseVector)
    else if (op === 'sum') {
      constant += weight * node.constant
      for (let k = 0; k < args.length; k++) args[k].adjoint += weight * node.weights[k]
    } else if (op === 'family' && (isEquality || membersOf(node).smoothSigns.includes(Math.sign(weight)))) {
      const [from, to] = spanOf(node)
      constant += addAffine(sum, weight, membersOf(node).sum, from, to)
      elements += (to - from) * membersOf(node).sum.elements.length
      members.push({ weight, node })
    } else {
      const shape = isEquality ? shapeOf(node) : shapeOfTerm(node, Math.sign(weight))
      if (shape === 0) rest.push({ weight, node })
      else terms.push({ weight, node, shape })
    }
  }
  return { constant, linear: sum.take(), terms: terms.reverse(), members, rest, elements: elements + terms.length }
}

/** How many kinds of elements some rows have. */
export function countTypes(rows: readonly Row[]): number {
  const types = new Set<number | Element>()
  for (const { terms, members } of rows) {
    for (const { shape } of terms) types.add(shape)
    for (const { node } of members) for (const element of membersOf(node).sum.elements) types.add(element)
  }
  return types.size
}

/** Whether two rows seem to be of one family. */
export function areAlike(a: Row, b: Row): boolean {
  const totalShape = ({ terms }: Row): number => terms.reduce((total, { shape }) => total + shape, 0)
  return a.elements === b.elements && totalShape(a) === totalShape(b)
}

/** The rows without their rest. It throws a `Fault` if their terms turn out to be no families. */
export function batchOf(rows: readonly Row[], graph: Graph, scratch: Int32Array): Batch {
  const chosen = new Map<Element, Selection & { readonly family: Family }>()
  const choose = (
    { family, sum }: Pick<Members, 'family' | 'sum'>,
    member: number,
    row: number,
    weight: number,
  ): void => {
    for (const element of sum.elements) {
      const total = weight * entryOf(element.weight, member)
      if (total === 0) continue
      let selection = chosen.get(element)
      if (!selection) {
        selection = { family, members: [], rows: [], weights: [] }
        chosen.set(element, selection)
      }
      selection.members.push(member)
      selection.rows.push(row)
      selection.weights.push(total)
    }
  }
  const byShape = new Map<number, { terms: Term[]; rows: number[] }>()
  for (const [row, { terms, members }] of rows.entries()) {
    for (const term of terms) {
      const alike = byShape.get(term.shape) ?? { terms: [], rows: [] }
      if (alike.terms.push(term) === 1) byShape.set(term.shape, alike)
      alike.rows.push(row)
    }
    for (const { weight, node } of members) {
      const [from, to] = spanOf(node)
      for (let member = from; member < to; member++) choose(membersOf(node), member, row, weight)
    }
  }
  for (const alike of byShape.values()) {
    const family = new Family(alike.terms.length, graph)
    const members = {
      family,
      sum: added([
        gather(
          family,
          alike.terms.map(({ node }) => node),
        ),
      ]),
    }
    // The node was nonlinear, so only an element can come of it.
    if (members.sum.elements.length !== 1) decline()
    for (let member = 0; member < family.size; member++)
      choose(members, member, alike.rows[member], alike.terms[member].weight)
  }
  const parts = Array.from(chosen, ([{ node }, selection]) => new Part(selection.family, node, selection))
  return new Batch(rows, parts, scratch)
}
