import { type Algebra, type Scalar, scale } from '../graph/algebra.js'
import { SQUARE } from '../graph/elementary.js'
import { type Node, nodesUnder, QUADRATIC } from '../graph/node.js'
import { decline, type Family, MOST_INPUTS } from './family.js'
import { Program } from './program.js'
import { hasTip } from './shape.js'
import { differentiate } from './symbolic.js'

/** Two further inputs of the Hessian of a square r², which is then 2 (GRAM ∇r ∇rᵀ + RESIDUAL ∇²r). */
export const GRAM: number = MOST_INPUTS
export const RESIDUAL: number = MOST_INPUTS + 1

/** Places in the lower triangle of an element's Hessian by its inputs. */
export type Pairs = readonly (readonly [row: number, column: number])[]

/** The Hessian's formulas grow with the square of this. */
const MOST_SLOPES = 32

const types = new WeakMap<Node, ElementType>()

/** An element's derivatives by its inputs, worked out once for a whole family. */
export class ElementType {
  /** The family's inputs that it reads, and of those the ones that hold variables. */
  readonly reads: readonly number[]
  readonly inputs: readonly number[]
  readonly value: Program
  /** An output for each of `inputs`. */
  readonly gradient: Program
  /** The inputs in which it curves. */
  readonly curved: readonly number[]
  /** The entries that need not be zero. */
  readonly nonzeros: Pairs
  /** Every entry among the curved inputs, row by row. */
  readonly triangle: Pairs
  readonly isQuadratic: boolean
  readonly isSquare: boolean
  readonly hasCone: boolean
  private readonly algebra: Algebra
  private readonly second: Second
  private readonly hessians = [new Map<Pairs, Program>(), new Map<Pairs, Program>()]
  private ofResidual?: { program: Program; second: Second }

  static of(family: Family, root: Node): ElementType {
    if (!types.has(root)) types.set(root, new ElementType(family, root))
    return types.get(root) as ElementType
  }

  private constructor(
    family: Family,
    private readonly root: Node,
  ) {
    const { algebra } = family
    const steps = nodesUnder(root)
    this.algebra = algebra
    this.reads = steps.filter(({ op }) => op === 'variable').map(({ constant }) => constant)
    this.inputs = this.reads.filter((index) => family.inputs[index].slots.length > 0)
    if (this.inputs.length > MOST_SLOPES || steps.some(({ op }) => op === 'max')) decline()
    const [first, second] = this.derivativesOf(root)
    this.second = second
    this.value = new Program(algebra, [{ weight: 1, node: root }])
    this.gradient = new Program(algebra, first)
    this.nonzeros = triangleOf(this.inputs).filter(([a, b]) => second(a, b) !== 0)
    this.curved = this.inputs.filter((input) => this.nonzeros.some((pair) => pair.includes(input)))
    this.triangle = triangleOf(this.curved)
    this.isQuadratic = root.kind === QUADRATIC
    this.isSquare = root.fn === SQUARE
    this.hasCone = steps.some(hasTip)
  }

  /** An output for each of `pairs`. With `asSquare`, in terms of `GRAM` and `RESIDUAL`. */
  hessian(pairs: Pairs, asSquare = false): Program {
    const programs = this.hessians[Number(asSquare)]
    if (!programs.has(pairs)) {
      const second = asSquare ? this.residualParts().second : this.second
      programs.set(
        pairs,
        new Program(
          this.algebra,
          pairs.map(([a, b]) => second(a, b)),
        ),
      )
    }
    return programs.get(pairs) as Program
  }

  /** Of a square: what is squared, and then its slope by each of `inputs`. */
  get residual(): Program {
    return this.residualParts().program
  }

  private residualParts(): { program: Program; second: Second } {
    if (this.ofResidual) return this.ofResidual
    const { algebra, inputs } = this
    const [node] = this.root.args
    const [first, second] = this.derivativesOf(node)
    const outer = (a: number, b: number): Scalar => algebra.product(first[inputs.indexOf(a)], first[inputs.indexOf(b)])
    this.ofResidual = {
      program: new Program(algebra, [{ weight: 1, node }, ...first]),
      second: (a, b) =>
        scale(
          2,
          algebra.sum([
            algebra.product(algebra.variable(GRAM), outer(a, b)),
            algebra.product(algebra.variable(RESIDUAL), second(a, b)),
          ]),
        ),
    }
    return this.ofResidual
  }

  private derivativesOf(node: Node): [first: Scalar[], second: Second] {
    const { algebra, inputs } = this
    const first = inputs.map((input) => differentiate(algebra, [{ weight: 1, node }], input)[0])
    const rows = inputs.map((input, k) => differentiate(algebra, first.slice(0, k + 1), input))
    return [first, (a, b) => rows[inputs.indexOf(a)][inputs.indexOf(b)]]
  }
}

type Second = (row: number, column: number) => Scalar

function triangleOf(inputs: readonly number[]): Pairs {
  return inputs.flatMap((a, k) => inputs.slice(0, k + 1).map((b) => [a, b] as const))
}
