import { InputError } from '@majorant/core'
import { Fault } from '../fault.js'
import { conditionOf, isKey } from './conditions.js'
import { type Key, numberOf } from './labels.js'
import { placed, type Scope, wholeNumber } from './scope.js'
import { type Members, membersOf, rangeOf } from './sets.js'
import { type Expression, type Loop, namesIn } from './syntax.js'
import type { Value } from './values.js'

/** A loop's members by the values of `own`, for a condition that equates those with the outer loops' `wanted`. */
interface Groups {
  readonly wanted: readonly Expression[]
  readonly places: ReadonlyMap<string, readonly number[]>
}

/** Runs loops. What does not change as they run is worked out once. */
export class Loops {
  private readonly values = new Map<Expression, Value>()
  private readonly groups = new Map<Loop, Groups | undefined>()

  constructor(private readonly scope: Scope) {}

  /** Calls `body` for each value of the loops' counters that meets their conditions. */
  repeat(loops: readonly Loop[], body: (keys: readonly Key[]) => void, keys: Key[] = []): void {
    if (keys.length === loops.length) {
      body(keys)
      return
    }
    const { scope } = this
    const loop = loops[keys.length]
    const members = this.membersOf(loop.set)
    const places = this.candidates(loop, members)
    this.visit(loop.name, members, places, (key) => {
      if (loop.condition && !this.holds(loop.condition)) return
      keys.push(key)
      this.repeat(loops, body, keys)
      keys.pop()
    })
    if (scope.counters.length > 0) return
    this.values.clear()
    this.groups.clear()
  }

  membersOf(set: Expression): Members {
    const { scope } = this
    if (set.kind !== 'range') return placed(set, () => membersOf(scope.value(set)))
    const [first, last] = [set.from, set.to].map((end) => wholeNumber(scope.scalar(end), 'An end of a range', end))
    return rangeOf(first, last)
  }

  /** An expression's value, kept while loops run if it mentions none of their counters. */
  once(expression: Expression, evaluate: () => Value): Value {
    if (this.scope.counters.length === 0 || this.varies(expression)) return evaluate()
    const value = this.values.get(expression) ?? evaluate()
    this.values.set(expression, value)
    return value
  }

  private varies(expression: Expression, but?: string): boolean {
    const names = namesIn(expression)
    return this.scope.counters.some(
      ({ name }) => name !== but && (names.has(name) || names.has(name.normalize('NFKC'))),
    )
  }

  private visit(
    name: string,
    members: Members,
    places: readonly number[] | undefined,
    body: (key: Key, k: number) => void,
  ): void {
    const { algebra, names, counters } = this.scope
    const { length } = places ?? members
    algebra.graph.budget.spend('loopSteps', length)
    const hidden = names.get(name)
    counters.push({ name, members })
    try {
      for (let k = 0; k < length; k++) {
        const key = members.at(places ? places[k] : k) as Key
        names.set(name, key)
        body(key, k)
      }
    } finally {
      counters.pop()
      if (hidden === undefined) names.delete(name)
      else names.set(name, hidden)
    }
  }

  private holds(condition: Expression): boolean {
    const truth = conditionOf(this.scope, condition)
    if (typeof truth === 'boolean') return truth
    throw new Fault(
      "A loop's condition compares single entries of data. For one on a variable, write if(condition, a, b).",
      condition.at,
    )
  }

  /** The only members that can meet `if t.kind[i] == k`, so that sums by category take one pass over a table. */
  private candidates(loop: Loop, members: Members): readonly number[] | undefined {
    if (!loop.condition || this.scope.counters.length === 0) return undefined
    try {
      if (!this.groups.has(loop)) this.groups.set(loop, undefined).set(loop, this.grouped(loop, members))
      const groups = this.groups.get(loop)
      return groups && (groups.places.get(this.signature(groups.wanted)) ?? [])
    } catch (error) {
      // An earlier part of the condition may keep this one from being reached. If not, the plain loop meets the fault.
      if (error instanceof Fault || error instanceof InputError) return undefined
      throw error
    }
  }

  private grouped({ name, set, condition }: Loop, members: Members): Groups | undefined {
    const tests = condition?.kind === 'and' ? condition.args : [condition]
    const pairs = tests.flatMap((test) => {
      if (test?.kind !== 'test' || test.relation !== '==') return []
      const [own, wanted] = namesIn(test.left).has(name) ? [test.left, test.right] : [test.right, test.left]
      return !this.varies(own, name) && !namesIn(wanted).has(name) && this.varies(wanted) ? [{ own, wanted }] : []
    })
    if (pairs.length === 0 || this.varies(set)) return undefined
    const places = new Map<string, number[]>()
    const owns = pairs.map(({ own }) => own)
    this.visit(name, members, undefined, (_, k) => {
      const signature = this.signature(owns)
      if (!places.get(signature)?.push(k)) places.set(signature, [k])
    })
    return { wanted: pairs.map(({ wanted }) => wanted), places }
  }

  /** The same for values that compare as equal. */
  private signature(expressions: readonly Expression[]): string {
    const parts = expressions.map((expression) => {
      const value = this.scope.value(expression)
      if (!isKey(value)) throw new Fault('This is no single entry of data.')
      return Number.isNaN(numberOf(value)) ? value : numberOf(value)
    })
    return parts.join('\n')
  }
}
