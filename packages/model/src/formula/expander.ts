import { sumOfFamily } from '../families/loops.js'
import { writtenOut } from '../families/members.js'
import { Fault, quote } from '../fault.js'
import { type Algebra, type Scalar, scale } from '../graph/algebra.js'
import type { Node } from '../graph/node.js'
import { adviceOnName } from './advice.js'
import { entrywise } from './arrays.js'
import { choose, conditionOf } from './conditions.js'
import { branchOf } from './continuity.js'
import { builtinOf } from './functions.js'
import { column, indexed } from './indexing.js'
import type { Key } from './labels.js'
import { listOf } from './lists.js'
import { Loops } from './loops.js'
import { times } from './products.js'
import type { Scope } from './scope.js'
import type { Expression, Loop, Of, Operand } from './syntax.js'
import { asScalar, entryOf, isItem, isVector, shapeOf, type Value } from './values.js'

/** A file may use these names for values and still call the functions. */
const ALWAYS_FUNCTIONS = /^(sum|prod|min|max|abs|exp|log|dot|quad|norm|sqrt|sin|cos|tan)$/

/** Writes formulas out as nodes of the graph, with their loops unrolled. */
export class Expander implements Scope {
  /** The names of the section being read. One that is not yet in `names` stands further down. */
  upcoming: { has(name: string): boolean } = new Set()
  readonly counters: Scope['counters'] = []
  /** The branches whose two sides do not meet. */
  readonly jumps = new Set<Node>()
  private readonly loops = new Loops(this)

  constructor(
    readonly algebra: Algebra,
    readonly names: Map<string, Value>,
    readonly warnings = new Set<string>(),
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
    const value = this.single(expression)
    try {
      if (isItem(value)) return asScalar(value)
    } catch (error) {
      throw new Fault((error as Fault).message, expression.at)
    }
    throw new Fault(
      `Expected one number, but this is ${shapeOf(value)}. Pick an entry with [i], or use sum or dot.`,
      expression.at,
    )
  }

  /** Calls `body` for each value of the loops' counters. */
  repeat(loops: readonly Loop[], body: (counters: readonly Key[]) => void): void {
    this.loops.repeat(loops, body)
  }

  /** A vector of one entry counts as that entry. */
  private single(expression: Expression): Value {
    const value = this.value(expression)
    return isVector(value) && value.length === 1 ? entryOf(this.algebra, value, 0) : value
  }

  private expand(expression: Expression): Value {
    const { algebra, loops } = this
    switch (expression.kind) {
      case 'number':
      case 'text':
        return expression.value
      case 'name':
        return this.entry(expression)
      case 'index': {
        const { of, indices } = expression
        return indexed(
          this,
          loops.once(of, () => this.value(of)),
          indices,
          nameOf(of),
        )
      }
      case 'column':
        return column(this, this.value(expression.of), expression.heading, expression)
      case 'range':
        return loops.once(expression, () => this.range(expression))
      case 'list':
        return loops.once(expression, () => listOf(this, loops, expression))
      case 'call':
        return loops.once(expression, () => this.call(expression))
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
        return entrywise(algebra, [this.value(expression.base), this.single(expression.exponent)], ([base, p]) =>
          algebra.power(base, p),
        )
      default:
        throw new Fault('A condition is not a number. For 1 where it holds and 0 elsewhere, write if(condition, 1, 0).')
    }
  }

  private range(expression: Of<'range'>): Value {
    const members = this.loops.membersOf(expression)
    this.algebra.graph.budget.spend('loopSteps', members.length)
    return Float64Array.from({ length: members.length }, (_, k) => members.at(k) as number)
  }

  private times(left: Value, { isInverse, expression }: Operand): Value {
    const { algebra } = this
    const right = this.value(expression)
    return isInverse
      ? entrywise(algebra, [left, right], ([a, b]) => algebra.quotient(a, b))
      : times(algebra, left, right)
  }

  private call({ name, args, loops }: Of<'call'>): Value {
    const { algebra, warnings } = this
    if (this.names.has(name) && !ALWAYS_FUNCTIONS.test(name))
      throw new Fault(
        `${quote(name)} is not a function, but a name that this file gives. Index with ${quote(`${name}[i]`)}, multiply with *, or rename it.`,
      )
    if (name === 'if') return this.conditional(loops.length === 0 ? args : [])
    const builtin = builtinOf(name, args.length, loops.length > 0)
    const total = name === 'sum' && args.length === 1 ? sumOfFamily(this, args[0], loops) : undefined
    if (total !== undefined) return total
    if (loops.length === 0)
      return builtin.apply(
        algebra,
        args.map((arg) => this.value(arg)),
        warnings,
      )
    const terms: Value[] = []
    this.repeat(loops, () => terms.push(this.single(args[0])))
    return entrywise(algebra, terms, (entries) => builtin.apply(algebra, [entries], warnings) as Scalar)
  }

  private conditional(args: readonly Expression[]): Value {
    if (args.length !== 3) throw new Fault('if takes three arguments: if(condition, a, b).')
    const condition = conditionOf(this, args[0])
    if (typeof condition === 'boolean') return this.value(args[condition ? 1 : 2])
    const whole = (part: Scalar): Scalar => writtenOut(this.algebra, part)
    const branch = (test: Scalar, a: Scalar, b: Scalar): Scalar =>
      branchOf(this.algebra, whole(test), whole(a), whole(b), this.jumps)
    return choose(this, branch, condition, this.value(args[1]), this.value(args[2]))
  }

  private entry({ name, indices }: Of<'name'>): Value {
    const value = this.names.get(name) ?? this.otherSpelling(name)
    return indices.length === 0 ? value : indexed(this, value, indices, name)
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
}

/** How a message calls the array that an expression takes part of. */
function nameOf(expression: Expression): string {
  if (expression.kind === 'column') return `${nameOf(expression.of)}.${expression.heading}`
  if (expression.kind === 'index') return nameOf(expression.of)
  if (expression.kind === 'call') return `${expression.name}(…)`
  return expression.kind === 'name' ? expression.name : '(…)'
}
