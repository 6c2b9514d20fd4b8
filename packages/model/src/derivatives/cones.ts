import type { StepReview } from '@majorant/core'
import { dot } from '@majorant/core/plugin'
import type { Node } from '../graph/node.js'
import { isAtTip } from './sweep.js'
import type { Tape } from './tape.js'

const MOST_PLANES = 24

/**
 * Supporting planes of a function's norms. No quadratic fits a cone near its tip, where minimisers often lie. So each
 * step that passes a tip leaves a plane through it, until the largest of the planes holds the point there.
 */
export class Cones {
  private readonly norms: readonly Node[]
  private readonly normals = new Map<Node, Float64Array[]>()
  /** Each norm's arguments at the latest model's point, unless that is its tip. */
  private before: (Float64Array | undefined)[] = []

  constructor(
    private readonly tape: Tape,
    private readonly steps: readonly Node[],
    private readonly scale: Float64Array,
  ) {
    this.norms = steps.filter(({ op, constant }) => op === 'norm' && constant === 0)
  }

  /** The unit normals of the planes that a norm's model should have. */
  planesOf(norm: Node): readonly Float64Array[] {
    return this.normals.get(norm) ?? []
  }

  /** Notes the point that the tape is at as the one that the next step leaves from. */
  noteStart(): void {
    if (this.norms.length === 0) return
    this.before = this.norms.map((norm) => (isAtTip(this.tape, norm, this.scale) ? undefined : argumentsOf(norm)))
  }

  learn({ point, verdict }: StepReview): void {
    if (this.norms.length === 0 || verdict === 'non-finite') return
    this.tape.evaluate(this.steps, point)
    for (const [k, norm] of this.norms.entries()) {
      const from = this.before[k]
      const to = argumentsOf(norm)
      if (isAtTip(this.tape, norm, this.scale)) {
        if (from) this.add(norm, from)
      } else if (!from) this.add(norm, to)
      else if (dot(from, to) < 0.5 * dot(from, from)) {
        this.add(norm, from)
        this.add(norm, to)
      } else if (verdict === 'accepted' && dot(from, to) > 0.99 * Math.max(dot(from, from), dot(to, to))) {
        this.normals.delete(norm)
      }
    }
  }

  private add(norm: Node, through: Float64Array): void {
    const length = Math.sqrt(dot(through, through))
    if (!(length > 0 && length < Infinity)) return
    const normal = through.map((entry) => entry / length)
    const others = this.planesOf(norm).filter((other) => dot(other, normal) < 1 - 1e-12)
    this.normals.set(norm, [...others, normal].slice(-Math.min(MOST_PLANES, 4 * normal.length)))
  }
}

export function argumentsOf({ args, weights }: Node): Float64Array {
  const values = new Float64Array(args.length)
  for (let k = 0; k < args.length; k++) values[k] = weights[k] * args[k].value
  return values
}
