import type { SparseVector, StepReview } from '@majorant/core'
import { dot } from '@majorant/core/plugin'
import { SQUARE } from '../graph/elementary.js'
import { AFFINE, type Node } from '../graph/node.js'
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

/**
 * The Hessian of Σ r² is 2 Σ (∇r ∇rᵀ + r ∇²r). Gauss and Newton drop the second part, which is right in a curved valley,
 * where r is mostly the last step's overshoot, and wrong where r stays large. Here r in that part is what the last step
 * predicted, the multiplier of z = r(x) in minimising |z|². It is free of the overshoot, and tends to r.
 */
export class Residuals {
  /** The squares and norms that the function adds up. */
  readonly squares: ReadonlySet<Node>
  private readonly curved: readonly Node[]
  private tangents: { value: number; multiple: number; vector: SparseVector }[] = []
  private predictions?: { point: Float64Array; values: Map<Node, number> }

  constructor(
    private readonly tape: Tape,
    root: Node,
  ) {
    this.squares = squaresOf(root)
    this.curved = [...this.squares].flatMap(({ args }) => args.filter(({ kind }) => kind !== AFFINE))
  }

  /** Notes the point that the tape is at as the one that the next step leaves from. */
  noteStart(): void {
    this.tangents = this.curved.map((node) => ({
      vector: this.tape.direction(node),
      value: node.value,
      multiple: node.multiple,
    }))
  }

  learn({ verdict, point, step }: StepReview): void {
    if (verdict !== 'accepted' || this.tangents.length === 0) return
    const values = new Map<Node, number>()
    for (const [k, { value, multiple, vector }] of this.tangents.entries()) {
      const predicted = value + multiple * dot(vector, step)
      if (Number.isFinite(predicted)) values.set(this.curved[k], predicted)
    }
    this.predictions = { point, values }
  }

  /** The predictions for y, if a step led there. */
  at(y: Float64Array): ReadonlyMap<Node, number> | undefined {
    return this.predictions?.point === y ? this.predictions.values : undefined
  }
}
