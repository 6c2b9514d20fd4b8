import type { Comparison, Expression, Loop } from '../formula/syntax.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import type { Graph } from '../graph/graph.js'
import { AFFINE, nodesUnder } from '../graph/node.js'
import { LIMITS } from '../limits.js'
import { SparseSum } from '../sparse.js'
import { entryOf, signsOf, uniform } from './column.js'
import { attempt, type Expansion } from './expansion.js'
import { added, decline, type Family, type Sum, scaled } from './family.js'
import { LoopExpansion, type LoopScope } from './loop-expansion.js'
import { ALL, addAffine, type Members } from './members.js'
import { shapeOf, shapeOfTerm } from './shape.js'
import { VectorExpansion } from './vector-expansion.js'

/** A shorter loop is as quick index by index. So is a nonlinear one within another, which would be differentiated each time. */
const SHORTEST = { alone: 32, nested: 500 }

/** The bodies that have failed once, in an earlier turn of an outer loop. */
const declined = new WeakSet<Expression>()
const sums = new WeakMap<Graph, SparseSum>()

/**
 * The sum of a loop's body or, without loops, of a vector's entries, expanded once. Nothing if it has to be expanded
 * term by term.
 */
export function sumOfFamily(scope: LoopScope, body: Expression, loops: readonly Loop[]): Scalar | undefined {
  if (declined.has(body) || (loops.length === 0 && ['name', 'column', 'index'].includes(body.kind))) return undefined
  if (
    loops.length > 0 &&
    body.kind === 'call' &&
    body.name === 'sum' &&
    body.args.length === 1 &&
    body.loops.length > 0
  )
    return sumOfFamily(scope, body.args[0], [...loops, ...body.loops])
  const total = attempt(() => {
    const expansion = loops.length > 0 ? new LoopExpansion(scope, loops) : new VectorExpansion(scope, body)
    if (expansion.family.size >= SHORTEST.alone) return totalOf(scope, expansion, body)
    // A range may be longer the next time, and is cheap to count.
    return loops.length > 0 && loops.every(({ set, condition }) => set.kind === 'range' && !condition)
      ? null
      : decline()
  })
  if (total === undefined) declined.add(body)
  return total ?? undefined
}

function totalOf({ algebra, counters }: LoopScope, expansion: Expansion, body: Expression): Scalar {
  const { family } = expansion
  const sum = added([expansion.sumOf(body)])
  if (sum.elements.length === 0) return algebra.sum(affineParts(algebra, sum, 0, family.size))
  if (counters.length > 0 && family.size < SHORTEST.nested) decline()
  return { weight: 1, node: algebra.graph.family(membersOf(family, sum), ALL, family.size) }
}

/**
 * The sides of a family of constraints from the least to the greatest, expanded once: each call gives those of the next
 * member. Nothing if they have to be expanded index by index.
 */
export function sidesOfFamily(scope: LoopScope, { sides, relation, loops }: Comparison): (() => Scalar[]) | undefined {
  if (loops.length === 0) return undefined
  return attempt(() => {
    const { algebra } = scope
    const expansion = new LoopExpansion(scope, loops)
    const { family } = expansion
    if (family.size < SHORTEST.alone) return undefined
    // This makes the first member meet the limit, and not the millionth.
    if (family.size > LIMITS.functions) algebra.graph.budget.spend('functions', family.size)
    const rising = (relation === '>=' ? sides.toReversed() : sides).map((side) => expansion.sumOf(side))
    const isPair = rising.length === 2
    const parts = isPair ? [added([rising[0], scaled(rising[1], uniform(-1))])] : rising.map((side) => added([side]))
    const members = parts.map((sum) => sum.elements.length > 0 && membersOf(family, sum))
    let member = -1
    const sideOf = (sum: Sum, k: number): Scalar => {
      if (sum.slots.length + sum.elements.length === 0) return entryOf(sum.constant, member)
      if (sum.elements.every(({ weight }) => entryOf(weight, member) === 0))
        return algebra.sum(affineParts(algebra, sum, member, member + 1))
      return { weight: 1, node: algebra.graph.family(members[k] as Members, member, 1) }
    }
    return () => {
      member++
      return isPair ? [sideOf(parts[0], 0), 0] : parts.map(sideOf)
    }
  })
}

function affineParts(algebra: Algebra, sum: Sum, from: number, to: number): [constant: number, linear: Scalar] {
  const { graph } = algebra
  if (sum.slots.length > 0 && !sums.has(graph)) sums.set(graph, new SparseSum(graph.size))
  const linear = sums.get(graph) as SparseSum
  const constant = addAffine(linear, 1, sum, from, to)
  if (sum.slots.length === 0) return [constant, 0]
  const vector = linear.take()
  graph.budget.spend('coefficients', vector.indices.length)
  return [constant, algebra.dot(vector)]
}

function membersOf(family: Family, sum: Sum): Members {
  const { elements, slots } = sum
  if (elements.some(({ node }) => node.kind === AFFINE || shapeOf(node) === 0)) decline()
  const isSmooth = (sign: number): boolean =>
    elements.every(({ node, weight }) => signsOf(weight).every((own) => shapeOfTerm(node, sign * own) !== 0))
  const width = family.inputs.reduce((count, input) => count + input.slots.length, slots.length)
  return {
    family,
    sum,
    width,
    kind: Math.max(...elements.map(({ node }) => node.kind)),
    smoothSigns: [1, -1].filter(isSmooth),
    operations: elements.reduce((count, { node }) => count + nodesUnder(node).length, width),
  }
}
