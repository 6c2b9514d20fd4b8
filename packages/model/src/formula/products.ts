import { Fault } from '../fault.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { consecutive } from '../sparse.js'
import { aligned, entrywise, gather, inOrderOf, taken } from './arrays.js'
import { labelsOf, meet, named } from './labels.js'
import {
  type ArrayValue,
  arrayOf,
  axisOf,
  dataOf,
  entriesOf,
  flat,
  isItem,
  Matrix,
  shapeOf,
  sizesOf,
  type Value,
  Variables,
} from './values.js'

/** Each entry of a matrix product costs about this many steps, beside its terms. */
const STEPS_AN_ENTRY = 20

/** `*`: a matrix times a vector is their product, and two vectors go entry by entry. */
export function times(algebra: Algebra, left: Value, right: Value): Value {
  if (isItem(left) || isItem(right)) return entrywise(algebra, [left, right], ([a, b]) => algebra.product(a, b))
  const ranks = [left, right].map((value) => sizesOf(value).length).join()
  if (ranks === '2,1') return matrixTimesVector(algebra, left, right)
  if (ranks === '1,2')
    throw new Fault('A vector cannot multiply a matrix from the left. Write transpose(A)*x, or quad(x, A).')
  const isProduct = ranks === '2,2' && fits(left, 1, right, 0)
  if (!isProduct) return entrywise(algebra, [left, right], ([a, b]) => algebra.product(a, b))
  if (fits(left, 0, right, 0) && fits(left, 1, right, 1))
    throw new Fault(
      'Between square matrices, * may mean two things. Write dot(A, B) for the sum of the products of their entries, or A*(B*x).',
    )
  algebra.graph.budget.spend('loopSteps', STEPS_AN_ENTRY * sizesOf(left)[0] * sizesOf(right)[1])
  const columns = Array.from({ length: sizesOf(right)[1] }, (_, j) =>
    matrixTimesVector(algebra, left, gather(algebra, right, ['all', j], [axisOf(right, 0)])),
  )
  const entries = columns.flatMap((column) => entriesOf(algebra, column))
  return transpose(
    algebra,
    arrayOf([columns.length, sizesOf(left)[0]], entries, { axes: [axisOf(right, 1), axisOf(left, 0)] }),
  )
}

/** Whether a dimension of one array could meet a dimension of another. */
function fits(a: ArrayValue, d: number, b: ArrayValue, e: number): boolean {
  const [one, other] = [labelsOf(axisOf(a, d)), labelsOf(axisOf(b, e))]
  return one && other ? one.positionsOf(other) !== undefined : sizesOf(a)[d] === sizesOf(b)[e]
}

function matrixTimesVector(algebra: Algebra, givenMatrix: ArrayValue, givenVector: ArrayValue): ArrayValue {
  const isByRow = axisOf(givenVector, 0)?.kind === 'named' && labelsOf(axisOf(givenMatrix, 0))
  if (isByRow && fits(givenMatrix, 0, givenVector, 0) && !fits(givenMatrix, 1, givenVector, 0))
    throw new Fault('This vector goes with the rows of the matrix, and not its columns. Write transpose(A)*x.')
  const inner = meet(axisOf(givenVector, 0), axisOf(givenMatrix, 1))
  const [rows, columns] = sizesOf(givenMatrix)
  if (columns !== sizesOf(givenVector)[0])
    throw new Fault(`The sizes do not match: ${shapeOf(givenMatrix)} cannot multiply ${shapeOf(givenVector)}.`)
  const matrix = inOrderOf(algebra, givenMatrix, [undefined, inner])
  const vector = inOrderOf(algebra, givenVector, [inner])
  const entries = Array.from({ length: rows }, (_, i) => pairedSum(algebra, gather(algebra, matrix, [i], []), vector))
  return arrayOf([rows], entries, { axes: [axisOf(matrix, 0)] })
}

/** The sum of the products of the entries of two arrays of one shape. */
export function dot(algebra: Algebra, a: Value, b: Value): Scalar {
  const [one, other] = [a, b].map((value) => (isItem(value) ? [1] : sizesOf(value)))
  if (one.length === other.length) for (const d of one.keys()) meet(axisOf(a, d), axisOf(b, d))
  if (one.join() !== other.join())
    throw new Fault(`dot needs two vectors of one size, but has ${shapeOf(a)} and ${shapeOf(b)}.`)
  const [left, right] = aligned(algebra, [a, b]).operands
  return pairedSum(algebra, left, right)
}

function pairedSum(algebra: Algebra, a: Value, b: Value): Scalar {
  for (const [data, other] of [
    [a, b],
    [b, a],
  ]) {
    const variables = isItem(other) ? undefined : flat(other)
    const values = variables instanceof Variables && dataOf(data)
    if (!values) continue
    algebra.graph.budget.spend('coefficients', values.length)
    return algebra.dot({ indices: consecutive(variables.first, variables.length), values })
  }
  const right = entriesOf(algebra, b)
  return algebra.sum(entriesOf(algebra, a).map((entry, k) => algebra.product(entry, right[k])))
}

export function sum(algebra: Algebra, args: Value[]): Scalar {
  const [first] = args
  const whole = args.length === 1 && !isItem(first) && flat(first)
  if (whole instanceof Variables) return pairedSum(algebra, new Float64Array(whole.length).fill(1), whole)
  return algebra.sum(args.flatMap((arg) => entriesOf(algebra, arg)))
}

/** A vector has no direction, and is its own transpose. */
export function transpose(algebra: Algebra, value: Value): Value {
  const sizes = sizesOf(value)
  if (isItem(value) || sizes.length === 1) return value
  if (sizes.length > 2) throw new Fault(`transpose needs a matrix, but has ${shapeOf(value)}.`)
  const [rows, columns] = sizes
  algebra.graph.budget.spend('loopSteps', rows * columns)
  const places = Array.from({ length: rows * columns }, (_, k) => (k % rows) * columns + Math.floor(k / rows))
  return taken(algebra, value, places, [columns, rows], [named(axisOf(value, 1)), named(axisOf(value, 0))])
}

export function quad(algebra: Algebra, [vector, given]: Value[]): Scalar {
  if (sizesOf(vector).length > 1) throw new Fault('quad takes the vector first: quad(x, Q).')
  const [n = 1] = sizesOf(vector)
  const axis = given instanceof Matrix ? meet(meet(axisOf(vector, 0), axisOf(given, 0)), axisOf(given, 1)) : undefined
  const isSquare =
    given instanceof Matrix ? given.rows === n && given.columns === n : n === 1 && sizesOf(given)[0] === 1
  const matrix = isSquare && dataOf(inOrderOf(algebra, given, given instanceof Matrix ? [axis, axis] : []))
  if (!matrix)
    throw new Fault(`quad needs a ${n} by ${n} matrix of data for ${shapeOf(vector)}, but has ${shapeOf(given)}.`)
  algebra.graph.budget.spend('coefficients', n * n)
  return algebra.quad(
    entriesOf(algebra, inOrderOf(algebra, vector, [axis])),
    symmetrised(matrix, n, axis?.labels?.names),
  )
}

/** The halves of a saved matrix may differ in their last digits, but no more. */
export function areMirrored(entries: Float64Array, n: number, i: number, j: number): boolean {
  const [below, above] = [entries[i * n + j], entries[j * n + i]]
  const size = Math.max(Math.abs(below), Math.sqrt(Math.abs(entries[i * n + i] * entries[j * n + j])))
  return Math.abs(below - above) <= 1e-6 * size
}

function symmetrised(entries: Float64Array, n: number, names?: readonly string[]): Float64Array {
  const mean = entries.slice()
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const below = entries[i * n + j]
      const above = entries[j * n + i]
      if (below === above) continue
      if (!areMirrored(entries, n, i, j)) {
        const [row, column] = [i, j].map((k) => names?.[k].slice(0, 40) ?? k + 1)
        throw new Fault(
          `quad needs a symmetric matrix, but entry [${row}, ${column}] is ${below} and [${column}, ${row}] is ${above}. Fill in both halves alike.`,
        )
      }
      mean[i * n + j] = mean[j * n + i] = (below + above) / 2
    }
  }
  return mean
}
