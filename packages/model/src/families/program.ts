import type { Algebra, Scalar } from '../graph/algebra.js'
import { type Elementary, EXP, LOG, NAMED, POWER, RECIPROCAL, ROOT, SQUARE } from '../graph/elementary.js'
import { type Node, nodesUnder } from '../graph/node.js'
import { maskOf } from './column.js'
import type { Input } from './family.js'

/** Members are evaluated this many at a time, so that their values stay in the processor's cache. */
export const CHUNK = 256

/** A run's results last only until the next run of any program. */
let registers = new Float64Array()

/** Evaluates some formulas of a family's graph, each operation for many members in one loop. */
export class Program {
  /** Where each formula's values begin, in what `run` returns. */
  readonly outputs: readonly number[]
  private readonly steps: readonly Node[]
  private readonly operands: readonly (readonly number[])[]

  constructor(algebra: Algebra, formulas: readonly Scalar[]) {
    const roots = formulas.map((formula) => algebra.nodeOf(formula))
    this.steps = [...new Set(roots.flatMap((root) => nodesUnder(root)))].sort((a, b) => a.id - b.id)
    const offsets = new Map(this.steps.map((node, k) => [node, k * CHUNK]))
    const offsetOf = (node: Node): number => offsets.get(node) as number
    this.operands = this.steps.map(({ args }) => args.map(offsetOf))
    this.outputs = roots.map(offsetOf)
  }

  /** For `count` members, beginning with member `from`. */
  run(x: Float64Array, inputs: readonly Input[], from: number, count: number): Float64Array {
    const { steps, operands } = this
    if (registers.length < steps.length * CHUNK) registers = new Float64Array(2 * steps.length * CHUNK)
    const r = registers
    for (let step = 0, to = 0; step < steps.length; step++, to += CHUNK) {
      const { op, weights, constant, fn } = steps[step]
      const args = operands[step]
      if (op === 'product') multiply(r, to, args[0], args[1], count)
      else if (op === 'sum') {
        r.fill(constant, to, to + count)
        for (let k = 0; k < args.length; k++) addMultiple(r, to, weights[k], args[k], count)
      } else if (op === 'variable') load(r, to, inputs[constant], x, from, count)
      else if (op === 'quotient') divide(r, to, args[0], args[1], count)
      else if (op === 'unary') apply(r, to, fn as Elementary, args[0], constant, count)
      else {
        r.fill(constant, to, to + count)
        for (let k = 0; k < args.length; k++) addSquare(r, to, weights[k], args[k], count)
        apply(r, to, ROOT, to, 0.5, count)
      }
    }
    return r
  }
}

function load(
  r: Float64Array,
  to: number,
  { constant, slots }: Input,
  x: Float64Array,
  from: number,
  count: number,
): void {
  for (let k = 0, mask = maskOf(constant); k < count; k++) r[to + k] = constant[(from + k) & mask]
  for (let s = 0; s < slots.length; s++) {
    const { variables, weight } = slots[s]
    for (let k = 0, mask = maskOf(weight); k < count; k++)
      r[to + k] += weight[(from + k) & mask] * x[variables[from + k]]
  }
}

function multiply(r: Float64Array, to: number, a: number, b: number, count: number): void {
  for (let k = 0; k < count; k++) r[to + k] = r[a + k] * r[b + k]
}

function divide(r: Float64Array, to: number, a: number, b: number, count: number): void {
  for (let k = 0; k < count; k++) r[to + k] = r[a + k] / r[b + k]
}

function addMultiple(r: Float64Array, to: number, weight: number, a: number, count: number): void {
  for (let k = 0; k < count; k++) r[to + k] += weight * r[a + k]
}

function addSquare(r: Float64Array, to: number, weight: number, a: number, count: number): void {
  for (let k = 0; k < count; k++) r[to + k] += weight * r[a + k] * (weight * r[a + k])
}

const { sin: SIN, cos: COS } = NAMED

/** The common functions have loops of their own, since a call through `fn` allocates its result. */
function apply(r: Float64Array, to: number, fn: Elementary, a: number, p: number, count: number): void {
  if (fn === SQUARE) multiply(r, to, a, a, count)
  else if (fn === RECIPROCAL) for (let k = 0; k < count; k++) r[to + k] = 1 / r[a + k]
  else if (fn === ROOT) for (let k = 0; k < count; k++) r[to + k] = Math.sqrt(r[a + k])
  else if (fn === EXP) for (let k = 0; k < count; k++) r[to + k] = Math.exp(r[a + k])
  else if (fn === LOG) for (let k = 0; k < count; k++) r[to + k] = Math.log(r[a + k])
  else if (fn === SIN) for (let k = 0; k < count; k++) r[to + k] = Math.sin(r[a + k])
  else if (fn === COS) for (let k = 0; k < count; k++) r[to + k] = Math.cos(r[a + k])
  else if (fn === POWER && Number.isInteger(p) && Math.abs(p) <= 8) {
    multiply(r, to, a, a, count)
    for (let power = 2; power < Math.abs(p); power++) multiply(r, to, to, a, count)
    if (p < 0) apply(r, to, RECIPROCAL, to, -1, count)
  } else for (let k = 0; k < count; k++) r[to + k] = fn.value(r[a + k], p)
}
