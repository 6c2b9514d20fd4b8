import { InputError } from '@majorant/core'
import { Fault } from '../fault.js'
import type { Scope } from '../formula/scope.js'
import { type Expression, namesIn, type Of } from '../formula/syntax.js'
import { flat, isItem, Texts, Variables, type Vector } from '../formula/values.js'
import type { Scalar, Term } from '../graph/algebra.js'
import { EXP, NAMED } from '../graph/elementary.js'
import { mapped, picked, plus, shortened, uniform } from './column.js'
import { added, dataOf, decline, type Family, isData, requireFinite, type Sum, scaled, variablesOf } from './family.js'
import { columnOf, gather } from './gather.js'
import { shapeOf } from './shape.js'

const MINUS = uniform(-1)

/** Gives nothing for formulas that are no family, or that have an error. */
export function attempt<T>(expand: () => T): T | undefined {
  try {
    return expand()
  } catch (error) {
    if (error instanceof Fault || error instanceof InputError) return undefined
    throw error
  }
}

/** Whether a call is of a built-in function that goes entry by entry, and that a family knows. */
export function isEntrywise({ names }: Scope, { name, args, loops }: Of<'call'>): boolean {
  if (loops.length > 0 || names.has(name)) return false
  if (name === 'max' || name === 'min') return args.length > 1
  return args.length === 1 && (name === 'sqrt' || name === 'abs' || Object.hasOwn(NAMED, name))
}

/** Expands a formula's arithmetic once, for all members of a family together. Subclasses say what its operands are. */
export abstract class Expansion {
  abstract readonly family: Family

  constructor(protected readonly scope: Scope) {}

  /** Whether an expression may differ from member to member. */
  protected abstract varies(expression: Expression): boolean

  protected abstract operand(expression: Expression): Sum

  protected abstract isCounter(name: string): boolean

  /** A corner is allowed only as a base, where a power may smooth it. */
  sumOf(expression: Expression, isBase = false): Sum {
    if (!this.varies(expression)) return this.repeated(this.scope.scalar(expression))
    const { family, scope } = this
    // A whole column counts as much as an eighth of its entries do, one by one.
    scope.algebra.graph.budget.spend('loopSteps', Math.ceil(family.size / 8))
    switch (expression.kind) {
      case 'sum': {
        const parts = expression.terms.map((term) => this.sumOf(term.expression))
        const signs = expression.terms.map(({ isInverse }) => (isInverse ? -1 : 1))
        if (!parts.every(isData)) return added(parts.map((part, k) => (signs[k] < 0 ? scaled(part, MINUS) : part)))
        return dataOf(requireFinite(parts.reduce((sum, { constant }, k) => plus(sum, constant, signs[k]), uniform(0))))
      }
      case 'product':
        return expression.factors.slice(1).reduce((left, { isInverse, expression: factor }) => {
          const right = this.sumOf(factor)
          return isInverse ? family.quotient(left, right) : family.product(left, right)
        }, this.sumOf(expression.factors[0].expression))
      case 'power':
        return this.power(this.sumOf(expression.base, true), this.sumOf(expression.exponent))
      case 'call':
        return isEntrywise(scope, expression) && !this.isCounter(expression.name)
          ? this.call(expression, isBase)
          : this.operand(expression)
      default:
        return this.operand(expression)
    }
  }

  /** The entries of a vector at some places, one for each member. */
  protected entriesAt(entries: Vector, places: Int32Array): Sum {
    if (entries instanceof Float64Array) return dataOf(requireFinite(picked(entries, places)))
    if (!(entries instanceof Variables)) return this.gathered(Array.from(places, (place) => entries[place]))
    for (let k = 0; k < places.length; k++) places[k] += entries.first
    return variablesOf(places)
  }

  protected repeated(scalar: Scalar): Sum {
    return typeof scalar === 'number'
      ? dataOf(uniform(scalar))
      : this.gathered(new Array(this.family.size).fill(scalar))
  }

  protected gathered(scalars: readonly Scalar[]): Sum {
    if (scalars.every((scalar) => typeof scalar === 'number')) return dataOf(columnOf(scalars, (scalar) => scalar))
    const terms = scalars as Term[]
    if (scalars.some((scalar) => typeof scalar === 'number') || shapeOf(terms[0].node) === 0) decline()
    return scaled(
      gather(
        this.family,
        terms.map(({ node }) => node),
      ),
      columnOf(terms, ({ weight }) => weight),
    )
  }

  private power(base: Sum, exponent: Sum): Sum {
    const { family } = this
    if (isData(base) && isData(exponent))
      return dataOf(requireFinite(mapped((u, p) => (p === 2 ? u * u : u ** p), base.constant, exponent.constant)))
    if (isData(base)) {
      const product = scaled(exponent, requireFinite(mapped(Math.log, base.constant)))
      return family.apply((algebra, [u]) => algebra.apply(EXP, u), [product])
    }
    if (!isData(exponent)) return family.apply((algebra, [u, p]) => algebra.power(u, p), [base, exponent])
    const p = shortened(exponent.constant)
    return p.length > 1 ? decline() : family.power(base, p[0])
  }

  private call({ name, args }: Of<'call'>, isBase: boolean): Sum {
    const { family } = this
    const isCorner = name === 'abs' || name === 'max' || name === 'min'
    if (isCorner && !isBase && args.some((arg) => this.mayHoldVariables(arg))) decline()
    const parts = args.map((arg) => this.sumOf(arg))
    if (name === 'sqrt') return this.power(parts[0], dataOf(uniform(0.5)))
    const columns = parts.every(isData) && parts.map(({ constant }) => constant)
    if (name === 'max' || name === 'min')
      return columns
        ? dataOf(columns.reduce((a, b) => mapped(Math[name], a, b)))
        : family.apply((algebra, all) => algebra[name](all), parts)
    if (columns) return dataOf(requireFinite(mapped(isCorner ? Math.abs : NAMED[name].value, columns[0])))
    return family.apply((algebra, [u]) => (isCorner ? algebra.abs(u) : algebra.apply(NAMED[name], u)), parts)
  }

  private mayHoldVariables(expression: Expression): boolean {
    return [...namesIn(expression)].some((name) => {
      const value = this.isCounter(name) ? 0 : (this.scope.names.get(name) ?? 0)
      return isItem(value)
        ? typeof value === 'object'
        : !(flat(value) instanceof Float64Array || value instanceof Texts)
    })
  }
}
