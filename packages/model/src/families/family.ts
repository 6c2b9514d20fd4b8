import { maxNorm } from '@majorant/core/plugin'
import { Budget } from '../budget.js'
import { Fault } from '../fault.js'
import { Algebra, type Scalar, scale } from '../graph/algebra.js'
import { SQUARE } from '../graph/elementary.js'
import { Graph, isSame } from '../graph/graph.js'
import type { Node } from '../graph/node.js'
import {
  type Column,
  isZero,
  mapped,
  maskOf,
  ONE,
  over,
  plus,
  shortened,
  signsOf,
  times,
  uniform,
  ZERO,
} from './column.js'

/** weight · x[variable], with a variable for each member. */
export interface Slot {
  readonly variables: Int32Array
  readonly weight: Column
}

/** An affine function for each member. Without slots it is data. */
export interface Input {
  readonly constant: Column
  readonly slots: readonly Slot[]
}

/** A multiple of a nonlinear function of a few inputs. The node is in the family's own graph. */
export interface Element {
  readonly weight: Column
  readonly node: Node
}

/** A formula for each member: multiple · (an affine part + elements). The multiple stays outside, as it was written. */
export interface Sum extends Input {
  readonly multiple: number
  readonly elements: readonly Element[]
}

/** The most inputs that a family may have. Its graph has room for two more, for least squares. */
export const MOST_INPUTS = 96

export const dataOf = (constant: Column): Sum => ({ multiple: 1, constant, slots: [], elements: [] })
export const variablesOf = (variables: Int32Array, weight = ONE): Sum => ({
  ...dataOf(ZERO),
  slots: [{ variables, weight }],
})
export const isData = ({ slots, elements }: Sum): boolean => slots.length + elements.length === 0

/** Ends the attempt to treat formulas as a family. They are then taken one by one, which also reports any error in them. */
export function decline(): never {
  throw new Fault('These formulas are no family.')
}

export function requireFinite(column: Column): Column {
  return maxNorm(column) < Infinity ? column : decline()
}

/**
 * Formulas that differ only in their numbers and variables. Their common form is one small graph, whose variables are
 * the inputs, so it is simplified, proved convex and differentiated once.
 */
export class Family {
  readonly inputs: Input[] = []
  private form?: Algebra

  /** `whole` is the graph of the problem. */
  constructor(
    readonly size: number,
    private readonly whole: Graph,
  ) {}

  get algebra(): Algebra {
    this.form ??= new Algebra(
      new Graph(
        new Float64Array(MOST_INPUTS + 2).fill(-Infinity),
        new Float64Array(MOST_INPUTS + 2).fill(Infinity),
        new Budget(),
      ),
    )
    return this.form
  }

  product(a: Sum, b: Sum): Sum {
    if (isData(a) || isData(b)) return isData(a) ? scaled(b, a.constant) : scaled(a, b.constant)
    const [[first, u], [second, v]] = [this.factored(a), this.factored(b)]
    return this.sumOf(this.algebra.product(u, v), times(first, second))
  }

  quotient(a: Sum, b: Sum): Sum {
    if (isData(b)) return scaled(a, b.constant, over)
    const [[first, u], [second, v]] = [isData(a) ? ([a.constant, 1] as const) : this.factored(a), this.factored(b)]
    return this.sumOf(this.algebra.quotient(u, v), over(first, second))
  }

  /** The root of a sum of squares is a norm, as it is in the graph, whatever the members' weights. */
  power(base: Sum, p: number): Sum {
    if (p === 0 || p === 1) return p === 0 ? dataOf(ONE) : base
    const { constant, slots, elements } = added([base])
    const isSquare = ({ node, weight }: Element): boolean => node.fn === SQUARE && !signsOf(weight).includes(-1)
    if (p !== 0.5 || slots.length > 0 || signsOf(constant).includes(-1) || !elements.every(isSquare))
      return this.apply((algebra, [u]) => algebra.power(u, p), [base])
    const roots = elements.map(({ node, weight }) =>
      this.sumOf({ weight: 1, node: node.args[0] }, mapped(Math.sqrt, weight)),
    )
    return this.norm(roots, shortened(constant))
  }

  /** √(squares + Σ part²) */
  norm(parts: readonly Sum[], squares: Column): Sum {
    if (squares.length === 1) return this.apply((algebra, all) => algebra.norm(all, squares[0]), parts)
    return this.apply((algebra, all) => algebra.norm(all), [dataOf(mapped(Math.sqrt, squares)), ...parts])
  }

  /** An operation of the family's graph. */
  apply(operation: (algebra: Algebra, args: Scalar[]) => Scalar, args: readonly Sum[]): Sum {
    return this.sumOf(
      operation(
        this.algebra,
        args.map((arg) => this.scalarOf(arg)),
      ),
      ONE,
    )
  }

  private sumOf(scalar: Scalar, weight: Column): Sum {
    if (typeof scalar === 'number') return dataOf(times(weight, uniform(scalar)))
    const element = { weight: requireFinite(times(weight, uniform(scalar.weight))), node: scalar.node }
    return { ...dataOf(ZERO), elements: [element] }
  }

  /** A lone term's weight is taken out, so that x is one input whatever it is multiplied by. */
  private factored(sum: Sum): [weight: Column, rest: Scalar] {
    const { multiple, constant, slots, elements } = sum
    if (!isZero(constant) || slots.length + elements.length !== 1) return [ONE, this.scalarOf(sum)]
    if (elements.length === 1) return [elements[0].weight, { weight: multiple, node: elements[0].node }]
    return [slots[0].weight, scale(multiple, this.input(variablesOf(slots[0].variables)))]
  }

  private scalarOf({ multiple, constant, slots, elements }: Sum): Scalar {
    const { algebra } = this
    // Written out, a term that is multiplied by 0 is not there, even where it has no value.
    if (elements.some(({ weight }) => weight.includes(0))) decline()
    const terms = elements.map(({ weight, node }) => algebra.product(this.input(dataOf(weight)), { weight: 1, node }))
    return scale(multiple, algebra.sum([this.input({ constant, slots }), ...terms]))
  }

  private input(given: Input): Scalar {
    const constant = shortened(requireFinite(given.constant))
    const slots = given.slots.map(({ variables, weight }) => ({ variables, weight: shortened(requireFinite(weight)) }))
    if (slots.length === 0 && constant.length === 1) return constant[0]
    const [{ variables, weight } = { variables: undefined, weight: ZERO }] = slots
    if (variables && slots.length === 1 && isZero(constant) && weight.length === 1 && weight[0] !== 1)
      return scale(weight[0], this.input(variablesOf(variables)))
    let index = this.inputs.findIndex((other) => isSameInput(other, { constant, slots }))
    if (index < 0) {
      index = this.inputs.push({ constant, slots }) - 1
      if (index === MOST_INPUTS) decline()
      this.bound(index)
    }
    return this.algebra.variable(index)
  }

  /** Gives an input the bounds that hold for every member. */
  private bound(index: number): void {
    const { constant, slots } = this.inputs[index]
    const { lower, upper } = this.whole
    let [least, most] = [Infinity, -Infinity]
    for (let k = 0; k < this.size; k++) {
      let low = constant[k & maskOf(constant)]
      let high = low
      for (let s = 0; s < slots.length; s++) {
        const weight = slots[s].weight[k & maskOf(slots[s].weight)]
        if (weight === 0) continue
        low += weight * (weight > 0 ? lower : upper)[slots[s].variables[k]]
        high += weight * (weight > 0 ? upper : lower)[slots[s].variables[k]]
      }
      least = Math.min(least, low)
      most = Math.max(most, high)
    }
    this.algebra.graph.lower[index] = least
    this.algebra.graph.upper[index] = most
  }
}

/** The sum times a column, or by `over` divided by it. */
export function scaled(sum: Sum, factor: Column, by = times): Sum {
  if (isData(sum)) return dataOf(requireFinite(by(sum.constant, factor)))
  if (factor.length > 1) return distributed(sum, requireFinite(by(uniform(sum.multiple), factor)))
  const [multiple] = requireFinite(by(uniform(sum.multiple), factor))
  return multiple === 0 ? dataOf(ZERO) : { ...sum, multiple }
}

/** The sum of sums, with nothing left outside. */
export function added(parts: readonly Sum[]): Sum {
  const plain = parts.map((part) => (part.multiple === 1 ? part : distributed(part, uniform(part.multiple))))
  const slots: Slot[] = []
  for (const slot of plain.flatMap((part) => part.slots)) {
    const same = slots.findIndex(({ variables }) => isSame(variables, slot.variables))
    if (same < 0) slots.push(slot)
    else slots[same] = { variables: slot.variables, weight: plus(slots[same].weight, slot.weight) }
  }
  const weights = new Map<Node, Column>()
  for (const { node, weight } of plain.flatMap((part) => part.elements))
    weights.set(node, plus(weights.get(node) ?? ZERO, weight))
  return {
    multiple: 1,
    constant: requireFinite(plain.map((part) => part.constant).reduce((a, b) => plus(a, b))),
    slots: slots.filter(({ weight }) => !isZero(weight)),
    elements: Array.from(weights, ([node, weight]) => ({ weight, node })).filter(({ weight }) => !isZero(weight)),
  }
}

/** With `factor` in place of its multiple, and multiplied in. */
function distributed({ constant, slots, elements }: Sum, factor: Column): Sum {
  return {
    multiple: 1,
    constant: requireFinite(times(constant, factor)),
    slots: slots.map(({ variables, weight }) => ({ variables, weight: requireFinite(times(weight, factor)) })),
    elements: elements.map(({ node, weight }) => ({ weight: requireFinite(times(weight, factor)), node })),
  }
}

function isSameInput(a: Input, b: Input): boolean {
  const isSameSlot = ({ variables, weight }: Slot, s: number): boolean =>
    isSame(variables, b.slots[s].variables) && isSame(weight, b.slots[s].weight)
  return a.slots.length === b.slots.length && isSame(a.constant, b.constant) && a.slots.every(isSameSlot)
}
