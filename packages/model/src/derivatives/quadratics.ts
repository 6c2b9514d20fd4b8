import { scaleCurvature } from '@majorant/core/plugin'
import { Splitter } from '../curvature/splitter.js'
import type { HessianTerm, Split } from '../curvature/terms.js'
import type { Node } from '../graph/node.js'
import { hessianTerms } from './hessian.js'
import { squaresOf } from './residuals.js'
import type { Tape } from './tape.js'

/** The Hessians of a problem's quadratics, which are the same at every point and so are worked out once. */
export class Quadratics {
  readonly splitter: Splitter
  private readonly convexParts = new Map<number, Split | undefined>()

  constructor(private readonly tape: Tape) {
    this.splitter = new Splitter(tape.graph.size)
  }

  /** The Hessian of sign · node, if that is positive semidefinite. */
  convexPart(node: Node, sign: number): Split | undefined {
    const key = sign * (node.id + 1)
    if (!this.convexParts.has(key)) this.convexParts.set(key, this.splitter.ifConvex(this.termsOf(node, sign)))
    return this.convexParts.get(key)
  }

  /** The Hessian of weight · node. The split of an indefinite one depends on the scale, so a run keeps it in `known`. */
  split(node: Node, weight: number, scale: Float64Array, known: Map<Node, Split>): Split {
    let split = known.get(node)
    if (!split) {
      const concave = this.convexPart(node, 1) ? undefined : this.convexPart(node, -1)
      split = concave
        ? { concavity: concave.curvature }
        : (this.convexPart(node, 1) ?? this.splitter.split(this.termsOf(node, 1), scale, true))
      known.set(node, split)
    }
    if (weight === 1) return split
    const [up, down] = weight > 0 ? [split.curvature, split.concavity] : [split.concavity, split.curvature]
    return {
      curvature: up && scaleCurvature(up, Math.abs(weight)),
      concavity: down && scaleCurvature(down, Math.abs(weight)),
    }
  }

  /** Only sums lie above a quadratic's curved nodes, so their adjoints need no point. */
  private termsOf(root: Node, sign: number): HessianTerm[] {
    const curved = []
    const steps = this.tape.stepsFrom(root)
    root.adjoint = sign
    for (const node of steps) {
      const { adjoint, args, weights, op } = node
      node.adjoint = 0
      if (node.kind < root.kind) continue
      if (op === 'sum') for (let k = 0; k < args.length; k++) args[k].adjoint += adjoint * weights[k]
      else curved.push({ weight: adjoint, node })
    }
    return hessianTerms(this.tape, curved, squaresOf(root))
  }
}
