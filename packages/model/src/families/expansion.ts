import { InputError } from '@majorant/core'
import { Fault } from '../fault.js'
import { type Key, positionOf } from '../formula/labels.js'
import type { Scope } from '../formula/scope.js'
import { type Expression, type Loop, namesIn, type Of } from '../formula/syntax.js'
import { axisOf, flat, isItem, notesOf, sizesOf, Texts, type Value, Variables } from '../formula/values.js'
import type { Scalar, Term } from '../graph/algebra.js'
import { EXP, NAMED } from '../graph/elementary.js'
import { LIMITS } from '../limits.js'
import { type Column, mapped, picked, plus, shortened, uniform } from './column.js'
import { added, dataOf, decline, Family, isData, requireFinite, type Sum, scaled, variablesOf } from './family.js'
import { columnOf, gather } from './gather.js'
import { shapeOf } from './shape.js'

export interface LoopScope extends Scope {
  repeat(loops: readonly Loop[], body: (keys: readonly Key[]) => void): void
}

/** Index by index, a longer loop would only reach the limit on steps more slowly. */
const MOST_MEMBERS = LIMITS.loopSteps / 4
const MINUS = uniform(-1)
const CORNERS = ['abs', 'max', 'min']

/**
 * Expands the body of a loop once, for all its indices together. A part that it does not know is left to the scope's
 * own expander, index by index.
 */
export class Expansion {
  readonly family: Family
  /** Each counter's values. */
  private readonly keys = new Map<string, readonly Key[]>()
  private readonly numbers = new Map<string, Column>()

  constructor(
    private readonly scope: LoopScope,
    private readonly loops: readonly Loop[],
  ) {
    const lists = loops.map((): Key[] => [])
    scope.repeat(loops, (keys) => {
      for (let k = 0; k < lists.length; k++) lists[k].push(keys[k])
      if (lists[0].length > MOST_MEMBERS) scope.algebra.graph.budget.spend('loopSteps', Infinity)
    })
    for (const [k, { name }] of loops.entries()) {
      this.keys.set(name, lists[k])
      if (lists[k].every((key) => typeof key === 'number'))
        this.numbers.set(name, new Float64Array(lists[k] as number[]))
      else this.numbers.delete(name)
    }
    this.family = new Family(lists[0].length, scope.algebra.graph)
  }

  /** Gives nothing for formulas that are no family, or that have an error. */
  static attempt<T>(expand: () => T): T | undefined {
    try {
      return expand()
    } catch (error) {
      if (error instanceof Fault || error instanceof InputError) return undefined
      throw error
    }
  }

  /** A corner is allowed only as a base, where a power may smooth it. */
  sumOf(expression: Expression, isBase = false): Sum {
    if (!this.varies(expression)) return this.repeated(this.scope.scalar(expression))
    const { family } = this
    // A whole column counts as much as an eighth of its entries do, one by one.
    this.scope.algebra.graph.budget.spend('loopSteps', Math.ceil(family.size / 8))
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
        return this.call(expression, isBase) ?? this.oneByOne(expression)
      case 'name':
        return this.named(expression) ?? this.oneByOne(expression)
      case 'index': {
        const { of, indices } = expression
        return (this.varies(of) ? undefined : this.entries(this.scope.value(of), indices)) ?? this.oneByOne(expression)
      }
      default:
        return this.oneByOne(expression)
    }
  }

  private varies(expression: Expression): boolean {
    const names = namesIn(expression)
    return this.loops.some(({ name }) => names.has(name) || names.has(name.normalize('NFKC')))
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

  private call({ name, args, loops }: Of<'call'>, isBase: boolean): Sum | undefined {
    const { family, scope } = this
    if (loops.length > 0 || scope.names.has(name) || this.keys.has(name)) return undefined
    if (CORNERS.includes(name)) {
      if ((args.length === 1) !== (name === 'abs') || args.length === 0) return undefined
      if (!isBase && args.some((arg) => this.mayHoldVariables(arg))) decline()
      const parts = args.map((arg) => this.sumOf(arg))
      const columns = parts.map(({ constant }) => constant)
      if (parts.every(isData))
        return dataOf(
          name === 'abs'
            ? mapped(Math.abs, columns[0])
            : columns.reduce((a, b) => mapped(Math[name as 'max' | 'min'], a, b)),
        )
      return family.apply(
        (algebra, all) => (name === 'abs' ? algebra.abs(all[0]) : algebra[name as 'max' | 'min'](all)),
        parts,
      )
    }
    if (args.length !== 1 || !(name === 'sqrt' || Object.hasOwn(NAMED, name))) return undefined
    const inner = this.sumOf(args[0])
    if (name === 'sqrt') return this.power(inner, dataOf(uniform(0.5)))
    if (isData(inner)) return dataOf(requireFinite(mapped(NAMED[name].value, inner.constant)))
    return family.apply((algebra, [u]) => algebra.apply(NAMED[name], u), [inner])
  }

  private mayHoldVariables(expression: Expression): boolean {
    return [...namesIn(expression)].some((name) => {
      const value = this.keys.has(name) ? 0 : (this.scope.names.get(name) ?? 0)
      return isItem(value)
        ? typeof value === 'object'
        : !(flat(value) instanceof Float64Array || value instanceof Texts)
    })
  }

  private named({ name, indices }: Of<'name'>): Sum | undefined {
    const column = this.numbers.get(name)
    if (this.keys.has(name)) return column && indices.length === 0 ? dataOf(column) : undefined
    const value = this.scope.names.get(name)
    return value === undefined ? undefined : this.entries(value, indices)
  }

  /** An array's entries, where each index picks one place along its dimension. */
  private entries(given: Value, indices: readonly Expression[]): Sum | undefined {
    const { table } = notesOf(given)
    const value = table && indices.length === 2 ? table.matrix : given
    const sizes = sizesOf(value)
    if (isItem(value) || value instanceof Texts || sizes.length !== indices.length) return undefined
    const places = new Int32Array(this.family.size)
    for (const [d, index] of indices.entries()) {
      const keys = this.keysOf(index)
      if (!keys || (table && typeof keys[0] === 'string')) return undefined
      if (!addPositions(places, keys, value, d, sizes[d])) return undefined
    }
    const entries = flat(value)
    if (entries instanceof Variables) {
      for (let k = 0; k < places.length; k++) places[k] += entries.first
      return variablesOf(places)
    }
    if (entries instanceof Float64Array) return dataOf(requireFinite(picked(entries, places)))
    return this.gathered(Array.from(places, (place) => entries[place] as Scalar))
  }

  private keysOf(index: Expression): ArrayLike<Key> | undefined {
    if (index.kind === 'name' && index.indices.length === 0 && this.keys.has(index.name))
      return this.numbers.get(index.name) ?? this.keys.get(index.name)
    if (!['number', 'name', 'sum', 'product', 'power'].includes(index.kind)) return undefined
    if (!this.varies(index)) {
      const key = this.scope.value(index)
      return typeof key === 'number' || typeof key === 'string' ? [key] : undefined
    }
    // An entry of an array may be a label that spells a number, and such a one picks by label.
    const array = index.kind === 'name' ? this.scope.names.get(index.name) : undefined
    if (array !== undefined && (isItem(array) || array instanceof Texts || notesOf(array).table)) return undefined
    const sum = this.sumOf(index)
    return isData(sum) ? sum.constant : undefined
  }

  private oneByOne(expression: Expression): Sum {
    const scalars: Scalar[] = []
    this.scope.repeat(this.loops, () => {
      const scalar = this.scope.scalar(expression)
      if (scalars.push(scalar) === 1 && typeof scalar !== 'number' && shapeOf(scalar.node) === 0) decline()
    })
    return this.gathered(scalars)
  }

  private repeated(scalar: Scalar): Sum {
    return typeof scalar === 'number'
      ? dataOf(uniform(scalar))
      : this.gathered(new Array(this.family.size).fill(scalar))
  }

  private gathered(scalars: readonly Scalar[]): Sum {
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
}

/** Moves each place along one more dimension. False if a key picks nothing there. */
function addPositions(places: Int32Array, keys: ArrayLike<Key>, value: Value, d: number, length: number): boolean {
  const axis = axisOf(value, d)
  for (let k = 0, mask = keys.length === 1 ? 0 : -1; k < places.length; k++) {
    const position = positionOf(axis, keys[k & mask], length)
    if (position === undefined) return false
    places[k] = places[k] * length + position
  }
  return true
}
