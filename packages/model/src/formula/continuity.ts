import { Fault } from '../fault.js'
import { type Algebra, type Scalar, scale } from '../graph/algebra.js'
import { isAbsolute, type Node, nodesUnder } from '../graph/node.js'
import { substitute } from '../graph/substitute.js'
import { LinearForm } from './linear-form.js'

/**
 * `a` where the test is at most 0, and `b` elsewhere. Where the two differ by a multiple of the test, this is a hinge,
 * whose convexity can be proved. Otherwise it is a branch, which joins `jumps` unless they provably meet.
 */
export function branchOf(algebra: Algebra, test: Scalar, a: Scalar, b: Scalar, jumps: Set<Node>): Scalar {
  const { low, high } = algebra.nodeOf(test)
  if (high <= 0 || low > 0) return high <= 0 ? a : b
  const slope = hingeSlope(algebra, test, a, b)
  if (slope !== undefined) return algebra.sum([b, scale(slope, algebra.min([0, test]))])
  const mirrored = hingeSlope(algebra, scale(-1, test), b, a)
  if (mirrored !== undefined) return algebra.sum([a, scale(-mirrored, algebra.max([0, test]))])
  const branch = algebra.branch(test, a, b)
  if (typeof branch === 'number') return branch
  const nodes = nodesUnder(branch.node)
  algebra.graph.budget.spend('loopSteps', nodes.length)
  const meet = (border: Scalar): boolean => meetOn(algebra, border, a, b)
  if (nodes.some((node) => jumps.has(node)) || !bordersOf(algebra, test).every(meet)) jumps.add(branch.node)
  return branch
}

/** The k for which a − b = k · test wherever the test is at most 0, if there is one. */
function hingeSlope(algebra: Algebra, test: Scalar, a: Scalar, b: Scalar): number | undefined {
  const { budget } = algebra.graph
  const form = new LinearForm(budget, test)
  // The hinges of a tariff's other bands are flat or straight on this side.
  const settled = (node: Node): Scalar | undefined => {
    if (node.op !== 'max' || node.args.length > 1) return undefined
    const piece = { weight: node.weights[0], node: node.args[0] }
    const line = new LinearForm(budget, piece).along(form)
    if (!line) return undefined
    if (line.slope > 0) return line.offset <= node.constant ? node.constant : undefined
    return line.offset >= node.constant ? piece : undefined
  }
  const gap = new LinearForm(budget, a, scale(-1, b))
  const line = gap.along(form) ?? gap.replacing(settled).along(form)
  return line?.offset === 0 ? line.slope : undefined
}

/** Formulas that are 0 where the test is. |u| = c has the two borders u = c and u = −c. */
function bordersOf(algebra: Algebra, test: Scalar): Scalar[] {
  const { constant, terms } = new LinearForm(algebra.graph.budget, test)
  const [[atom, weight] = []] = terms
  if (terms.size !== 1 || typeof atom !== 'object' || !isAbsolute(atom)) return [test]
  const inner = { weight: atom.weights[0] * (weight as number), node: atom.args[0] }
  return [algebra.sum([inner, constant]), algebra.sum([inner, -constant])]
}

/** Whether two formulas are the same once all that the border fixes is put in. */
function meetOn(algebra: Algebra, border: Scalar, a: Scalar, b: Scalar): boolean {
  const { budget } = algebra.graph
  const form = new LinearForm(budget, border)
  const fixed = (node: Node): Scalar | undefined => new LinearForm(budget, { weight: 1, node }).along(form)?.offset
  try {
    const [left, right] = [a, b].map((part) => substitute(algebra, part, fixed))
    const gap = new LinearForm(budget, left, scale(-1, right))
    return gap.terms.size === 0 && gap.constant === 0
  } catch (error) {
    // One side has no value on the border, as 1/x at 0.
    if (error instanceof Fault) return false
    throw error
  }
}
