import type { SparseVector, StepReview } from '@majorant/core'
import { dot } from '@majorant/core/plugin'
import type { Term } from '../graph/algebra.js'
import { SQUARE } from '../graph/elementary.js'
import { AFFINE, type Node, QUADRATIC } from '../graph/node.js'
import { Multipliers } from './multipliers.js'
import type { Tape } from './tape.js'

/** The squares and norms that a function adds up. Where their weights are positive, their arguments are residuals. */
export function squaresOf(root: Node): Set<Node> {
  const squares = new Set<Node>()
  const pending = new Set([root])
  for (const node of pending) {
    if (node.op === 'sum' && node.kind !== AFFINE) for (const arg of node.args) pending.add(arg)
    else if (node.fn === SQUARE || node.op === 'norm') squares.add(node)
  }
  return squares
}

const NONE = new Set<Node>()

interface Tangent {
  readonly node: Node
  readonly weight: number
  readonly value: number
  readonly multiple: number
  readonly vector: SparseVector
}

/** The nonlinear residuals of a function on the graph, within one run. */
export class Residuals {
  readonly squares: ReadonlySet<Node>
  private readonly multipliers = new Multipliers()
  private tangents: readonly Tangent[] = []
  /** The residuals that the multipliers belong to. */
  private nodes: readonly Node[] = []

  constructor(
    private readonly tape: Tape,
    private readonly root: Node,
  ) {
    this.squares = root.kind > QUADRATIC ? squaresOf(root) : NONE
  }

  /** Notes the point that the tape is at as the one that the next step leaves from. `curved` is its sweep's. */
  noteStart(curved: readonly Term[]): void {
    const tangents: Tangent[] = []
    for (const { weight, node: square } of this.squares.size > 0 ? curved : []) {
      if (!(weight > 0 && this.squares.has(square))) continue
      for (const [k, node] of square.args.entries()) {
        if (node.kind === AFFINE) continue
        const vector = this.tape.direction(node)
        const share = square.op === 'norm' ? square.weights[k] ** 2 / (2 * square.value) : 1
        tangents.push({ node, weight: weight * share, value: node.value, multiple: node.multiple, vector })
      }
    }
    this.tangents = tangents
  }

  learn({ verdict, point, step }: StepReview): void {
    const { tangents } = this
    if (verdict !== 'accepted' || tangents.length === 0) return
    const each = (entry: (tangent: Tangent) => number): Float64Array => new Float64Array(tangents.map(entry))
    this.tape.evaluate(this.tape.stepsTo(this.root), point)
    this.nodes = tangents.map(({ node }) => node)
    this.multipliers.learn(point, {
      weights: each(({ weight }) => weight),
      before: each(({ value }) => value),
      predicted: each(({ value, multiple, vector }) => value + multiple * dot(vector, step)),
      after: each(({ node }) => node.value),
    })
  }

  /** What to take for each residual in the Hessian at y, if not its value. */
  at(y: Float64Array): ReadonlyMap<Node, number> | undefined {
    const values = this.multipliers.at(y)
    return values && new Map(this.nodes.map((node, k) => [node, values[k]]))
  }
}
