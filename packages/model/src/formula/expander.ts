import { Fault, quote } from '../fault.js'
import { type Algebra, type Scalar, scale } from '../graph/algebra.js'
import { adviceOnName } from './advice.js'
import { builtinOf, dot } from './functions.js'
import type { Expression, Loop, Operand } from './syntax.js'
import { doubtOn, entryOf, entrywise, isScalar, isVector, Matrix, shapeOf, type Value } from './values.js'

type Named = Extract<Expression, { kind: 'name' }>
type Call = Extract<Expression, { kind: 'call' }>

/** Writes formulas out as nodes of the graph, with their loops unrolled. */
export class Expander {
  /** The names of the section being read. One that is not yet in `names` stands further down. */
  upcoming: { has(name: string): boolean } = new Set()

  /** `names` holds parameters, variables and defines, and a loop's counter while it runs. */
  constructor(
    readonly algebra: Algebra,
    readonly names: Map<string, Value>,
  ) {}

  value(expression: Expression): Value {
    try {
      this.algebra.graph.budget.spend('loopSteps', 1)
      return this.expand(expression)
    } catch (error) {
      if (error instanceof Fault) error.offset ??= expression.at
      throw error
    }
  }

  scalar(expression: Expression): Scalar {
    const value = this.value(expression)
    if (isScalar(value)) return value
    if (isVector(value) && value.length === 1) return entryOf(this.algebra, value, 0)
    throw new Fault(
      `Expected one number, but this is ${shapeOf(value)}. Pick an entry with [i], or use sum or dot.`,
      expression.at,
    )
  }

  /** Calls `body` for each value of the loops' counters. */
  repeat(loops: readonly Loop[], body: (counters: readonly number[]) => void, counters: number[] = []): void {
    if (counters.length === loops.length) {
      body(counters)
      return
    }
    const { name, from, to } = loops[counters.length]
    const [first, last] = [from, to].map((end) => this.wholeNumber(end, "A loop's end"))
    this.algebra.graph.budget.spend('loopSteps', Math.max(last - first + 1, 0))
    const hidden = this.names.get(name)
    for (let counter = first; counter <= last; counter++) {
      this.names.set(name, counter)
      counters.push(counter)
      this.repeat(loops, body, counters)
      counters.pop()
    }
    if (hidden === undefined) this.names.delete(name)
    else this.names.set(name, hidden)
  }

  private expand(expression: Expression): Value {
    const { algebra } = this
    switch (expression.kind) {
      case 'number':
        return expression.value
      case 'name':
        return this.entry(expression)
      case 'call':
        return this.call(expression)
      case 'sum': {
        const { terms } = expression
        const values = terms.map((term) => this.value(term.expression))
        return entrywise(algebra, values, (parts) =>
          algebra.sum(parts.map((part, k) => (terms[k].isInverse ? scale(-1, part) : part))),
        )
      }
      case 'product':
        return expression.factors
          .slice(1)
          .reduce((left, factor) => this.times(left, factor), this.value(expression.factors[0].expression))
      case 'power':
        return entrywise(algebra, [this.value(expression.base), this.scalar(expression.exponent)], ([base, p]) =>
          algebra.power(base, p),
        )
    }
  }

  private times(left: Value, { isInverse, expression }: Operand): Value {
    const { algebra } = this
    const right = this.value(expression)
    if (left instanceof Matrix && isVector(right) && !isInverse)
      return Array.from({ length: left.rows }, (_, i) => dot(algebra, left.row(i), right))
    if (isVector(left) && isVector(right))
      throw new Fault('Two vectors cannot be multiplied or divided. Use dot(a, x), or a loop over their entries.')
    return entrywise(algebra, [left, right], ([a, b]) => (isInverse ? algebra.quotient(a, b) : algebra.product(a, b)))
  }

  private call({ name, args, loops }: Call): Value {
    const isValue =
      this.names.has(name) && !/^(sum|prod|min|max|abs|exp|log|dot|quad|norm|sqrt|sin|cos|tan)$/.test(name)
    if (isValue)
      throw new Fault(`${quote(name)} is not a function. Index with ${quote(`${name}[i]`)}, or multiply with *.`)
    const builtin = builtinOf(name, args.length, loops.length > 0)
    if (loops.length === 0)
      return builtin.apply(
        this.algebra,
        args.map((arg) => this.value(arg)),
      )
    const entries: Scalar[] = []
    this.repeat(loops, () => entries.push(this.scalar(args[0])))
    return builtin.apply(this.algebra, entries.length === 0 ? [] : [entries])
  }

  private entry({ name, indices }: Named): Value {
    let value = this.names.get(name) ?? this.otherSpelling(name)
    for (const index of indices) {
      if (isScalar(value)) throw new Fault(`${quote(name)} has too many indices: by then it is one number.`, index.at)
      const k = this.wholeNumber(index, 'An index')
      const length = value instanceof Matrix ? value.rows : value.length
      if (k < 1 || k > length) {
        const advice = k < 1 ? 'Indices count from 1.' : 'Check the size, and the ends of any loop.'
        throw new Fault(`Index ${k} of ${quote(name)} is outside 1..${length}${doubtOn(value)}. ${advice}`, index.at)
      }
      value = value instanceof Matrix ? value.row(k - 1) : entryOf(this.algebra, value, k - 1)
    }
    return value
  }

  /** π, and subscripts: x₁ is x1 or x[1], whichever there is. */
  private otherSpelling(name: string): Value {
    if (this.upcoming.has(name))
      throw new Fault(`${quote(name)} is used before it is defined. Move it above this line; it cannot use itself.`)
    if (name === 'pi' || name === 'π') return Math.PI
    const plain = name.normalize('NFKC')
    // A raised letter is a power or a transpose, so xⁿ is not xn.
    if (!/[ⁿⁱᵀᵗᵏᵐᵖ]/.test(name))
      for (const [known, value] of this.names) if (known.normalize('NFKC') === plain) return value
    const stem = name.replace(/[₀-₉]+$/, '')
    if (stem !== name && this.names.has(stem)) {
      return this.entry({
        kind: 'name',
        name: stem,
        indices: [{ kind: 'number', value: Number(name.slice(stem.length).normalize('NFKC')), at: 0 }],
        at: 0,
      })
    }
    throw new Fault(`Unknown name ${quote(name)}.${adviceOnName(name, this.names)}`)
  }

  private wholeNumber(expression: Expression, what: string): number {
    const value = this.scalar(expression)
    if (typeof value !== 'number') throw new Fault(`${what} cannot depend on a variable.`, expression.at)
    if (!Number.isSafeInteger(Math.round(value)) || Math.abs(value - Math.round(value)) > 1e-9) {
      throw new Fault(`${what} must be a whole number within the limit of 2^53, but is ${value}.`, expression.at)
    }
    return Math.round(value)
  }
}
