import { type Algebra, type Scalar, scale } from '../graph/algebra.js'
import { AFFINE, type Node, nodesUnder, type Summary } from '../graph/node.js'
import { substitute, withArguments } from '../graph/substitute.js'
import type { SparseSum } from '../sparse.js'
import { entryOf } from './column.js'
import type { Family, Input, Sum } from './family.js'

/** What a `family` node stands for: one member of `sum`, which its constant names, or with `ALL` their total. */
export interface Members extends Summary {
  readonly family: Family
  /** Its multiple is 1. */
  readonly sum: Sum
  /** The signs with which it has no convex kink. */
  readonly smoothSigns: readonly number[]
  /** About how many one member takes. */
  readonly operations: number
}

export const ALL = -1

export const membersOf = (node: Node): Members => node.members as Members

/** The members that a family node adds up: from the first, up to but not including the second. */
export function spanOf(node: Node): [from: number, to: number] {
  return node.constant === ALL ? [0, membersOf(node).family.size] : [node.constant, node.constant + 1]
}

/** Adds weight times the linear part of some members to `linear`, and gives the same of their constants. */
export function addAffine(
  linear: SparseSum,
  weight: number,
  { constant, slots }: Input,
  from: number,
  to: number,
): number {
  for (let s = 0; s < slots.length; s++) addSlot(linear, weight, slots[s], from, to)
  return weight * sumOfEntries(constant, from, to)
}

// Each long loop is a function of its own, so that V8 can keep the code that it compiles during the first one.
function addSlot(linear: SparseSum, weight: number, slot: Input['slots'][number], from: number, to: number): void {
  for (let k = from; k < to; k++) {
    const coefficient = weight * entryOf(slot.weight, k)
    if (coefficient !== 0) linear.addEntry(slot.variables[k], coefficient)
  }
}

function sumOfEntries(column: Input['constant'], from: number, to: number): number {
  let total = 0
  for (let k = from; k < to; k++) total += entryOf(column, k)
  return total
}

/** A formula with its families written out, member by member. */
export function writtenOut(algebra: Algebra, formula: Scalar): Scalar {
  if (!algebra.graph.hasFamilies || typeof formula === 'number' || formula.node.kind === AFFINE) return formula
  return substitute(algebra, formula, (node) => node.members && totalOf(algebra, membersOf(node), ...spanOf(node)))
}

export function totalOf(
  algebra: Algebra,
  { family, sum }: Pick<Members, 'family' | 'sum'>,
  from: number,
  to: number,
): Scalar {
  const terms: Scalar[] = []
  const affine = ({ constant, slots }: Input, k: number): Scalar[] => [
    entryOf(constant, k),
    ...slots.map(({ variables, weight }) => scale(entryOf(weight, k), algebra.variable(variables[k]))),
  ]
  for (let k = from; k < to; k++) terms.push(...affine(sum, k))
  for (const { node: root, weight } of sum.elements) {
    const steps = nodesUnder(root)
    const built = new Map<Node, Scalar>()
    algebra.graph.budget.spend('loopSteps', steps.length * (to - from))
    for (let k = from; k < to; k++) {
      if (entryOf(weight, k) === 0) continue
      for (const node of steps) {
        const args = node.args.map((arg) => built.get(arg) as Scalar)
        built.set(
          node,
          node.op === 'variable'
            ? algebra.sum(affine(family.inputs[node.constant], k))
            : withArguments(algebra, node, args),
        )
      }
      terms.push(scale(entryOf(weight, k), built.get(root) as Scalar))
    }
  }
  return algebra.sum(terms)
}
