import type { Budget } from '../budget.js'
import { type Scalar, scale } from '../graph/algebra.js'
import { type Node, nodesUnder } from '../graph/node.js'

/** A total below this share of its parts is what round-off leaves of 0. */
const CANCELLED = 1e-13

/** A variable's index, or a node that is no sum. */
type Atom = number | Node

/** A sum of formulas as constant + Σ weight · atom, with the sums within them multiplied out. */
export class LinearForm {
  readonly terms = new Map<Atom, number>()
  readonly constant: number
  /** The size of the parts that make up the constant. */
  private readonly size: number
  private readonly parts: Scalar[]

  constructor(
    private readonly budget: Budget,
    ...parts: Scalar[]
  ) {
    this.parts = parts
    let [constant, size] = [0, 0]
    const sizes = new Map<Atom, number>()
    const add = (atom: Atom, weight: number): void => {
      this.terms.set(atom, (this.terms.get(atom) ?? 0) + weight)
      sizes.set(atom, (sizes.get(atom) ?? 0) + Math.abs(weight))
    }
    for (const part of parts) {
      for (const [node, weight] of typeof part === 'number' ? [] : weightsUnder(part.node, part.weight)) {
        const { op, vector } = node
        budget.spend('loopSteps', op === 'dot' ? (vector?.values.length ?? 0) : 1)
        if (op === 'sum')
          [constant, size] = [constant + weight * node.constant, size + Math.abs(weight * node.constant)]
        else if (op === 'dot') vector?.values.forEach((value, k) => void add(vector.indices[k], weight * value))
        else add(op === 'variable' ? node.constant : node, weight)
      }
      if (typeof part === 'number') [constant, size] = [constant + part, size + Math.abs(part)]
    }
    for (const [atom, weight] of this.terms)
      if (Math.abs(weight) <= CANCELLED * (sizes.get(atom) as number)) this.terms.delete(atom)
    this.constant = Math.abs(constant) <= CANCELLED * size ? 0 : constant
    this.size = size
  }

  /** The same with some of its atoms replaced. */
  replacing(replace: (node: Node) => Scalar | undefined): LinearForm {
    const changes = [...this.terms].flatMap(([node, weight]) => {
      const other = typeof node === 'number' ? undefined : replace(node)
      return other === undefined ? [] : [{ weight: -weight, node: node as Node }, scale(weight, other)]
    })
    return changes.length > 0 ? new LinearForm(this.budget, ...this.parts, ...changes) : this
  }

  /** This as slope · other + offset, if it is that. */
  along(other: LinearForm): { slope: number; offset: number } | undefined {
    if (this.terms.size === 0) return { slope: 0, offset: this.constant }
    if (this.terms.size !== other.terms.size) return undefined
    let slope: number | undefined
    for (const [atom, weight] of this.terms) {
      const ratio = weight / (other.terms.get(atom) ?? Number.NaN)
      slope ??= ratio
      if (!(Math.abs(ratio - slope) <= CANCELLED * Math.abs(slope))) return undefined
    }
    const offset = this.constant - (slope as number) * other.constant
    const size = this.size + Math.abs(slope as number) * other.size
    return { slope: slope as number, offset: Math.abs(offset) <= CANCELLED * size ? 0 : offset }
  }
}

/** The weight with which each node counts in a multiple of a sum of sums. */
function weightsUnder(root: Node, weight: number): Map<Node, number> {
  const weights = new Map([[root, weight]])
  for (const node of nodesUnder(root, ({ op }) => op !== 'sum').reverse()) {
    if (node.op !== 'sum') continue
    const own = weights.get(node) as number
    for (const [k, arg] of node.args.entries()) weights.set(arg, (weights.get(arg) ?? 0) + own * node.weights[k])
  }
  return weights
}
