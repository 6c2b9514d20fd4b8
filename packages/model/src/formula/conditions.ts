import { didYouMean } from '@majorant/core/internal'
import { Fault, quote } from '../fault.js'
import type { Scalar } from '../graph/algebra.js'
import { itemwise } from './arrays.js'
import { isUnsortableDate } from './dates.js'
import { type Key, numberOf } from './labels.js'
import { placed, type Scope } from './scope.js'
import { membersOf, standsForRows } from './sets.js'
import type { Expression, Of, Test } from './syntax.js'
import { type ArrayValue, asScalar, type Item, isItem, notesOf, Texts, type Value } from './values.js'

/** A condition, as far as data alone can settle it. What is left compares variables or whole arrays. */
export type Condition =
  | boolean
  | { readonly kind: 'test'; readonly relation: Exclude<Test, 'in'>; readonly left: Value; readonly right: Value }
  | { readonly kind: 'and' | 'or' | 'not'; readonly parts: readonly Condition[] }

/** `a` where the test is at most 0, and `b` elsewhere. */
export type Brancher = (test: Scalar, a: Scalar, b: Scalar) => Scalar

export const isKey = (value: Value): value is Key => typeof value !== 'object'

export function conditionOf(scope: Scope, expression: Expression): Condition {
  switch (expression.kind) {
    case 'not': {
      const part = conditionOf(scope, expression.args[0])
      return typeof part === 'boolean' ? !part : { kind: 'not', parts: [part] }
    }
    case 'and':
    case 'or': {
      const settling = expression.kind === 'or'
      const parts: Condition[] = []
      for (const arg of expression.args) {
        const part = conditionOf(scope, arg)
        if (part === settling) return settling
        if (part !== !settling) parts.push(part)
      }
      return parts.length === 0 ? !settling : { kind: expression.kind, parts }
    }
    case 'test':
      return placed(expression, () => tested(scope, expression))
    default: {
      const value = scope.value(expression)
      if (typeof value === 'number') return value !== 0
      throw new Fault('Expected a condition, such as x <= 40 or t.kind[i] == "steel".', expression.at)
    }
  }
}

function tested(scope: Scope, test: Of<'test'>): Condition {
  const [left, right] = [scope.value(test.left), scope.value(test.right)]
  const { relation } = test
  if (relation === 'in') {
    if (!isKey(left)) throw new Fault('Only one label or one number of data can be in a set.')
    if (isItem(right)) throw new Fault('A set, such as a list or a table, must follow in.')
    return has(scope, right, left)
  }
  if (relation === '==' || relation === '!=') checkSpelling(scope, test)
  return isKey(left) && isKey(right) ? holds(relation, left, right) : { kind: 'test', relation, left, right }
}

const NUMBERS = new WeakMap<object, Set<number>>()

function has({ algebra }: Scope, set: ArrayValue, key: Key): boolean {
  if (typeof key === 'string' && (set instanceof Texts || standsForRows(set))) {
    const { labels } = membersOf(set)
    if (labels) return labels.find(key) !== undefined
  }
  if (!NUMBERS.has(set)) {
    const members = membersOf(set)
    algebra.graph.budget.spend('loopSteps', members.length)
    NUMBERS.set(set, new Set(Array.from({ length: members.length }, (_, k) => numberOf(members.at(k) as Key))))
  }
  return !Number.isNaN(numberOf(key)) && NUMBERS.get(set)?.has(numberOf(key)) === true
}

/** Texts compare in the order of their characters, which suits dates such as 2024-03-01. */
function holds(relation: Exclude<Test, 'in'>, left: Key, right: Key): boolean {
  const areAlike = typeof left === typeof right
  if (relation === '==' || relation === '!=')
    return (areAlike ? left === right : numberOf(left) === numberOf(right)) === (relation === '==')
  const areTexts = areAlike && Number.isNaN(numberOf(left) + numberOf(right))
  const odd = areTexts && [left, right].map(String).find(isUnsortableDate)
  if (odd) throw new Fault(`${quote(odd)} cannot be put in order. To compare dates, write them all as 2025-03-01.`)
  const [a, b] = areTexts ? [left, right] : [asScalar(left), asScalar(right)]
  return relation === '<' ? a < b : relation === '<=' ? a <= b : relation === '>' ? a > b : a >= b
}

const CHECKED = new WeakSet<Expression>()

/** A misspelt text would equal nothing, and leave a sum empty in silence. */
function checkSpelling(scope: Scope, test: Of<'test'>): void {
  const [other, written] = test.left.kind === 'text' ? [test.right, test.left] : [test.left, test.right]
  if (written.kind !== 'text' || written.value === '' || CHECKED.has(test)) return
  const pool = poolOf(scope, other)
  if (pool && !pool.entries.includes(written.value)) {
    const absent = `There is no ${quote(written.value)} among ${pool.source}.`
    const meant = didYouMean(written.value, new Set(pool.entries))
    if (meant) throw new Fault(absent + meant, written.at)
    scope.warnings.add(`${absent} A condition looks for it.`)
  }
  CHECKED.add(test)
}

/** The texts from which an expression takes one. */
function poolOf(scope: Scope, expression: Expression): Texts | undefined {
  let source: Value | undefined
  if (expression.kind === 'name') {
    const labels = scope.counters.findLast(({ name }) => name === expression.name)?.members.labels
    const whole = labels ? new Texts(labels.names, labels.source) : scope.names.get(expression.name)
    const heading = expression.indices[1]
    source = whole !== undefined && heading?.kind === 'text' ? notesOf(whole).table?.column(heading.value) : whole
  } else source = scope.value(expression.kind === 'index' ? expression.of : expression)
  return source instanceof Texts ? source : undefined
}

/** `if(condition, a, b)`, entry by entry. */
export function choose(scope: Scope, branch: Brancher, condition: Condition, a: Value, b: Value): Value {
  if (typeof condition === 'boolean') return condition ? a : b
  const among = (part: Condition, yes: Value, no: Value): Value => choose(scope, branch, part, yes, no)
  if (condition.kind !== 'test') {
    const { kind, parts } = condition
    if (kind === 'not') return among(parts[0], b, a)
    return kind === 'and'
      ? parts.reduceRight((inner, part) => among(part, inner, b), a)
      : parts.reduceRight((inner, part) => among(part, a, inner), b)
  }
  const { algebra } = scope
  const { relation } = condition
  return itemwise(algebra, [condition.left, condition.right, a, b], (items): Item => {
    if (isKey(items[0]) && isKey(items[1])) return holds(relation, items[0], items[1]) ? items[2] : items[3]
    const [left, right, yes, no] = items.map((item) => asScalar(item))
    const atMost = (u: Scalar, v: Scalar): Scalar => branch(algebra.difference(left, right), u, v)
    const atLeast = (u: Scalar, v: Scalar): Scalar => branch(algebra.difference(right, left), u, v)
    if (relation === '==' || relation === '!=') {
      const [equal, unequal] = relation === '==' ? [yes, no] : [no, yes]
      return atMost(atLeast(equal, unequal), unequal)
    }
    if (relation === '<=' || relation === '>=') return relation === '<=' ? atMost(yes, no) : atLeast(yes, no)
    return relation === '>' ? atMost(no, yes) : atLeast(no, yes)
  })
}
