import { scaleCurvature } from '@majorant/core/plugin'
import { Splitter } from '../curvature/splitter.js'
import type { HessianTerm, Split } from '../curvature/terms.js'
import type { Term } from '../graph/algebra.js'
import { AFFINE, type Node } from '../graph/node.js'
import { hessianTerms } from './hessian.js'
import { squaresOf } from './residuals.js'
import type { Tape } from './tape.js'

/** The Hessians of a problem's quadratics, which are the same at every point and so are worked out once. */
export class Quadratics {
  readonly splitter: Splitter
  private readonly convexParts = new Map<number, Split | undefined>()
  /** With the scales of the node's own variables, if it depends on them. */
  private readonly latestSplits = new Map<Node, { split: Split; scale?: number[] }>()

  constructor(private readonly tape: Tape) {
    this.splitter = new Splitter(tape.graph.size)
  }

  /** The Hessian of sign · node, if that is positive semidefinite. */
  convexPart(node: Node, sign: number): Split | undefined {
    const key = sign * (node.id + 1)
    if (!this.convexParts.has(key)) this.convexParts.set(key, this.splitter.ifConvex(this.termsOf(node, sign)))
    return this.convexParts.get(key)
  }

  /** A node's Hessian. The split of an indefinite one depends on the scales, which the next run mostly has too. */
  splitOf(node: Node, scale: Float64Array): Split {
    const support = this.tape.supportOf(node)
    const latest = this.latestSplits.get(node)
    if (latest && (!latest.scale || isSameOver(support, latest.scale, scale))) return latest.split
    const concave = this.convexPart(node, 1) ? undefined : this.convexPart(node, -1)
    const definite = concave ? { concavity: concave.curvature } : this.convexPart(node, 1)
    const split = definite ?? this.splitter.split(this.termsOf(node, 1), scale, true)
    this.latestSplits.set(node, { split, scale: definite ? undefined : Array.from(support, (j) => scale[j]) })
    return split
  }

  /** The Hessian of weight · node. A run keeps to its first split, in `known`. */
  split(node: Node, weight: number, scale: Float64Array, known: Map<Node, Split>): Split {
    const split = known.get(node) ?? this.splitOf(node, scale)
    known.set(node, split)
    if (weight === 1) return split
    const [up, down] = weight > 0 ? [split.curvature, split.concavity] : [split.concavity, split.curvature]
    return {
      curvature: up && scaleCurvature(up, Math.abs(weight)),
      concavity: down && scaleCurvature(down, Math.abs(weight)),
    }
  }

  termsOf(root: Node, sign: number): HessianTerm[] {
    return hessianTerms(this.tape, termsUnder(this.tape, root, sign).curved, squaresOf(root))
  }
}

/** sign · root as a sum of affine and of curved nodes. Only sums lie above those, so their adjoints need no point. */
export function termsUnder(tape: Tape, root: Node, sign: number): { affine: Term[]; curved: Term[] } {
  const terms = { affine: [] as Term[], curved: [] as Term[] }
  const steps = tape.stepsFrom(root)
  root.adjoint = sign
  for (const node of steps) {
    const { adjoint, args, weights, op } = node
    node.adjoint = 0
    if (node.kind === AFFINE) {
      if (adjoint !== 0) terms.affine.push({ weight: adjoint, node })
    } else if (op === 'sum') for (let k = 0; k < args.length; k++) args[k].adjoint += adjoint * weights[k]
    else terms.curved.push({ weight: adjoint, node })
  }
  return terms
}

function isSameOver(support: Int32Array, kept: readonly number[], scale: Float64Array): boolean {
  for (let k = 0, { length } = support; k < length; k++) if (kept[k] !== scale[support[k]]) return false
  return true
}
