import { didYouMean } from '@majorant/core/internal'
import { count, Fault, quote } from '../fault.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { NAMED } from '../graph/elementary.js'
import { entrywise } from './arrays.js'
import { interp } from './interpolation.js'
import { dot, quad, sum, transpose } from './products.js'
import { columns, rows, rowsOf, unique } from './sets.js'
import { covariance, mean, returns } from './statistics.js'
import { entriesOf, isItem, sizesOf, type Value } from './values.js'

interface Builtin {
  /** Without one it takes any number of arguments, or a loop. */
  readonly arity?: number
  apply(algebra: Algebra, args: Value[], warnings: Set<string>): Value
}

const ofEntries = (arity: number, apply: (algebra: Algebra, ...entries: Scalar[]) => Scalar): Builtin => ({
  arity,
  apply: (algebra, args) => entrywise(algebra, args, (entries) => apply(algebra, ...entries)),
})

const ofWhole = (apply: (algebra: Algebra, value: Value, warnings: Set<string>) => Value): Builtin => ({
  arity: 1,
  apply: (algebra, [value], warnings) => apply(algebra, value, warnings),
})

/** `steps` says what it costs, so that a loop of them meets the limit. */
const ofSet = (
  apply: (value: Value, warnings: Set<string>) => Value,
  steps: (sizes: readonly number[]) => number,
): Builtin =>
  ofWhole((algebra, value, warnings) => {
    algebra.graph.budget.spend('loopSteps', steps(sizesOf(value)))
    return apply(value, warnings)
  })

/** For functions that jump at every whole number. */
const ofData = (name: string, arity: number, apply: (...numbers: number[]) => number): [string, Builtin] => [
  name,
  ofEntries(arity, (_, ...entries) => {
    if (entries.every((entry) => typeof entry === 'number')) return apply(...entries)
    throw new Fault(`${name} takes only data. For a whole number to be chosen, declare a variable with integer: true.`)
  }),
]

function modulo(a: number, b: number): number {
  if (b === 0) throw new Fault('This divides by 0.')
  const rest = a % b
  return rest * b < 0 ? rest + b : rest + 0
}

const allEntries = (algebra: Algebra, args: Value[]): Scalar[] => args.flatMap((arg) => entriesOf(algebra, arg))

/** Of one array, its largest or least entry; of an array and others, entry by entry. */
const extreme = (name: 'max' | 'min'): Builtin => ({
  apply(algebra, args) {
    if (args.length > 1) return entrywise(algebra, args, (entries) => algebra[name](entries))
    const entries = allEntries(algebra, args)
    if (entries.length === 0)
      throw new Fault(`This ${name} is over no values. Check the ends and the condition of its loop.`)
    return algebra[name](entries)
  },
})

const BUILTINS = new Map<string, Builtin>([
  ...Object.entries(NAMED).map(([name, fn]): [string, Builtin] => [
    name,
    ofEntries(1, (algebra, a) => algebra.apply(fn, a)),
  ]),
  ['sqrt', ofEntries(1, (algebra, a) => algebra.power(a, 0.5))],
  ['abs', ofEntries(1, (algebra, a) => algebra.abs(a))],
  ['atan2', ofEntries(2, (algebra, y, x) => algebra.atan2(y, x))],
  ofData('floor', 1, Math.floor),
  ofData('ceil', 1, Math.ceil),
  ofData('mod', 2, modulo),
  ['max', extreme('max')],
  ['min', extreme('min')],
  ['sum', { apply: sum }],
  ['prod', { apply: (algebra, args) => algebra.productOf(allEntries(algebra, args)) }],
  ['norm', { arity: 1, apply: (algebra, args) => algebra.norm(allEntries(algebra, args)) }],
  ['dot', { arity: 2, apply: (algebra, [a, b]) => dot(algebra, a, b) }],
  ['quad', { arity: 2, apply: quad }],
  ['transpose', ofWhole(transpose)],
  ['len', ofWhole((_, value) => (isItem(value) ? 1 : rowsOf(value).length))],
  ['rows', ofSet(rows, ([length = 1]) => length)],
  ['columns', ofSet(columns, ([, length = 1]) => length)],
  ['unique', ofSet(unique, (sizes) => sizes.reduce((steps, size) => steps * size, 4))],
  ['mean', ofWhole(mean)],
  ['cov', ofWhole(covariance)],
  ['returns', ofWhole(returns)],
  ['interp', { arity: 3, apply: interp }],
])

const OTHER_SPELLINGS = new Map(
  Object.entries({
    ln: 'log(x)',
    pow: 'x^p',
    arctan: 'atan(x)',
    maximum: 'max',
    minimum: 'min',
    average: 'mean',
    length: 'len',
    count: 'len, or sum(1 for ...)',
    var: 'cov(x)',
    std: 'sqrt(cov(x))',
    range: '1..n',
    sumproduct: 'dot',
    ...Object.fromEntries(['where', 'ifelse', 'iif'].map((name) => [name, 'if(condition, a, b)'])),
  }),
)

/** `if` is not among them, since it looks at only one of its branches. */
export function builtinOf(name: string, argumentCount: number, hasLoop: boolean): Builtin {
  const builtin = BUILTINS.get(name)
  if (!builtin) {
    const known = [...BUILTINS.keys(), 'if']
    const other = OTHER_SPELLINGS.get(name.toLowerCase())
    const advice = other ? ` Write ${other}.` : didYouMean(name, known)
    throw new Fault(`Unknown function ${quote(name)}.${advice || ` The functions are ${known.join(', ')}.`}`)
  }
  if (hasLoop && ((builtin.arity && name !== 'mean') || argumentCount > 1))
    throw new Fault('A loop takes one formula, inside sum, prod, min, max, mean or [ ].')
  if (builtin.arity && builtin.arity !== argumentCount)
    throw new Fault(`${name} takes ${count(builtin.arity, 'argument')}, but has ${argumentCount}.`)
  return builtin
}
