import type { Budget } from '../budget.js'
import { Node, type Recipe, type Summary } from './node.js'
import { rangeOf } from './range.js'

/** The operations of all of a problem's formulas. Equal subexpressions are one node. */
export class Graph {
  readonly size: number
  hasFamilies = false
  private readonly variables: (Node | undefined)[]
  private readonly byHash = new Map<number, Node>()
  private count = 0

  constructor(
    readonly lower: Float64Array,
    readonly upper: Float64Array,
    readonly budget: Budget,
  ) {
    this.size = lower.length
    this.variables = new Array(this.size)
  }

  variable(index: number): Node {
    this.variables[index] ??= this.create({ op: 'variable', constant: index })
    return this.variables[index]
  }

  node(recipe: Recipe): Node {
    for (let hash = hashOf(recipe); ; hash++) {
      const known = this.byHash.get(hash)
      if (known && follows(known, recipe)) return known
      if (known) continue
      const node = this.create(recipe)
      this.byHash.set(hash, node)
      return node
    }
  }

  /** A node for members of a family. No two of them are taken for equal. */
  family(members: Summary, member: number, count: number): Node {
    this.hasFamilies = true
    return this.create({ op: 'family', members, constant: member }, count * members.width)
  }

  private create(recipe: Recipe, own = recipe.args ? 0 : (recipe.vector?.indices.length ?? 1)): Node {
    this.budget.spend('operations', 1)
    let reach = own
    for (const arg of recipe.args ?? []) reach += arg.reach
    const node = new Node(this.count++, Math.min(reach, this.size), recipe)
    ;[node.low, node.high] = rangeOf(node, this.lower, this.upper)
    return node
  }
}

const number = new Float64Array(1)
const words = new Int32Array(number.buffer)

function mix(hash: number, value: number): number {
  number[0] = value
  const half = Math.imul(hash ^ words[0], 0x9e3779b1)
  const whole = Math.imul(half ^ (half >>> 15) ^ words[1], 0x85ebca6b)
  return whole ^ (whole >>> 13)
}

function hashOf({ op, args = [], weights = [], constant = 0, vector, matrix }: Recipe): number {
  let hash = mix(op.length, constant)
  for (const arg of args) hash = mix(hash, arg.id)
  for (const weight of weights) hash = mix(hash, weight)
  if (matrix) for (let k = 0; k < matrix.length; k++) hash = mix(hash, matrix[k])
  if (vector) for (let k = 0; k < vector.values.length; k++) hash = mix(hash + vector.indices[k], vector.values[k])
  // Small integers are the quickest keys.
  return hash >> 2
}

function follows(node: Node, { op, args = [], weights = [], constant = 0, fn, vector, matrix }: Recipe): boolean {
  return (
    node.op === op &&
    node.constant === constant &&
    node.fn === fn &&
    isSame(node.args, args) &&
    isSame(node.weights, weights) &&
    isSame(node.matrix, matrix) &&
    (!vector || (isSame(node.vector?.indices, vector.indices) && isSame(node.vector?.values, vector.values)))
  )
}

export function isSame<T>(a: ArrayLike<T> | undefined, b: ArrayLike<T> | undefined): boolean {
  if (a === b) return true
  if (!a || !b || a.length !== b.length) return false
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false
  return true
}
