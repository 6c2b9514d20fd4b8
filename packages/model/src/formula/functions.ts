import { didYouMean } from '@majorant/core/internal'
import { count, Fault, quote } from '../fault.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { NAMED } from '../graph/elementary.js'
import { consecutive } from '../sparse.js'
import { entriesOf, entrywise, isScalar, Matrix, shapeOf, type Value, Variables } from './values.js'

interface Builtin {
  /** Without one it takes any number of arguments, or a loop. */
  readonly arity?: number
  apply(algebra: Algebra, args: Value[]): Value
}

const ofOne = (apply: (algebra: Algebra, a: Scalar) => Scalar): Builtin => ({
  arity: 1,
  apply: (algebra, args) => entrywise(algebra, args, ([a]) => apply(algebra, a)),
})

const allEntries = (algebra: Algebra, args: Value[]): Scalar[] => args.flatMap((arg) => entriesOf(algebra, arg))

/** Of one vector, its largest or least entry; of a vector and others, entry by entry. */
const extreme = (name: 'max' | 'min'): Builtin => ({
  apply(algebra, args) {
    if (args.length === 0) throw new Fault(`This ${name} is over no values. Check the ends of its loop.`)
    return args.length === 1
      ? algebra[name](allEntries(algebra, args))
      : entrywise(algebra, args, (entries) => algebra[name](entries))
  },
})

const BUILTINS = new Map<string, Builtin>([
  ...Object.entries(NAMED).map(([name, fn]): [string, Builtin] => [name, ofOne((algebra, a) => algebra.apply(fn, a))]),
  ['sqrt', ofOne((algebra, a) => algebra.power(a, 0.5))],
  ['abs', ofOne((algebra, a) => algebra.abs(a))],
  ['max', extreme('max')],
  ['min', extreme('min')],
  ['sum', { apply: sum }],
  ['prod', { apply: (algebra, args) => algebra.productOf(allEntries(algebra, args)) }],
  ['norm', { arity: 1, apply: (algebra, args) => algebra.norm(allEntries(algebra, args)) }],
  ['dot', { arity: 2, apply: (algebra, [a, b]) => dot(algebra, a, b) }],
  ['quad', { arity: 2, apply: quad }],
])

const OTHER_SPELLINGS = new Map(
  Object.entries({ ln: 'log(x)', pow: 'x^p', arctan: 'atan(x)', maximum: 'max', minimum: 'min' }),
)

export function builtinOf(name: string, argumentCount: number, hasLoop: boolean): Builtin {
  const builtin = BUILTINS.get(name)
  if (!builtin) {
    const advice = OTHER_SPELLINGS.has(name)
      ? ` Write ${OTHER_SPELLINGS.get(name)}.`
      : didYouMean(name, BUILTINS.keys())
    throw new Fault(
      `Unknown function ${quote(name)}.${advice || ` The functions are ${[...BUILTINS.keys()].join(', ')}.`}`,
    )
  }
  if (hasLoop && (builtin.arity || argumentCount > 1))
    throw new Fault('A loop takes one formula, inside sum, prod, min or max.')
  if (builtin.arity && builtin.arity !== argumentCount)
    throw new Fault(`${name} takes ${count(builtin.arity, 'argument')}, but has ${argumentCount}.`)
  return builtin
}

function sum(algebra: Algebra, args: Value[]): Scalar {
  const [first] = args
  const isWhole = args.length === 1 && first instanceof Variables
  return isWhole ? dot(algebra, new Float64Array(first.length).fill(1), first) : algebra.sum(allEntries(algebra, args))
}

export function dot(algebra: Algebra, a: Value, b: Value): Scalar {
  const lengthOf = (value: Value): number => (value instanceof Matrix ? Number.NaN : isScalar(value) ? 1 : value.length)
  if (lengthOf(a) !== lengthOf(b))
    throw new Fault(`dot needs two vectors of one size, but has ${shapeOf(a)} and ${shapeOf(b)}.`)
  if (a instanceof Variables && b instanceof Float64Array) return dot(algebra, b, a)
  if (a instanceof Float64Array && b instanceof Variables) {
    algebra.graph.budget.spend('coefficients', a.length)
    return algebra.dot({ indices: consecutive(b.first, b.length), values: a })
  }
  const right = entriesOf(algebra, b)
  return algebra.sum(entriesOf(algebra, a).map((entry, k) => algebra.product(entry, right[k])))
}

function quad(algebra: Algebra, [vector, given]: Value[]): Scalar {
  if (vector instanceof Matrix) throw new Fault('quad takes the vector first: quad(x, Q).')
  const entries = entriesOf(algebra, vector)
  const n = entries.length
  const matrix = n === 1 && given instanceof Float64Array ? new Matrix(given.length, 1, given) : given
  if (!(matrix instanceof Matrix) || matrix.rows !== n || matrix.columns !== n) {
    throw new Fault(`quad needs a ${n} by ${n} matrix for ${shapeOf(vector)}, but has ${shapeOf(matrix)}.`)
  }
  algebra.graph.budget.spend('coefficients', n * n)
  return algebra.quad(entries, symmetrised(matrix))
}

/** The halves of a saved matrix may differ in their last digits, but no more. */
function symmetrised({ rows: n, entries }: Matrix): Float64Array {
  const mean = entries.slice()
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const below = entries[i * n + j]
      const above = entries[j * n + i]
      if (below === above) continue
      if (
        Math.abs(below - above) >
        1e-6 * Math.max(Math.abs(below), Math.sqrt(Math.abs(entries[i * n + i] * entries[j * n + j])))
      ) {
        throw new Fault(
          `quad needs a symmetric matrix, but entry [${i + 1}, ${j + 1}] is ${below} and [${j + 1}, ${i + 1}] is ${above}. Fill in both halves alike.`,
        )
      }
      mean[i * n + j] = mean[j * n + i] = (below + above) / 2
    }
  }
  return mean
}
