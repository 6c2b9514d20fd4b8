import { Fault } from '../fault.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { entrywise, gather } from './arrays.js'
import { runsBackwards } from './dates.js'
import { Labels, labelsOf, named } from './labels.js'
import { sum } from './products.js'
import { type ArrayValue, arrayOf, axisOf, dataOf, entriesOf, isItem, shapeOf, sizesOf, type Value } from './values.js'

/** A vector, or a matrix with an observation in each row. */
function observations(
  name: string,
  value: Value,
  least: number,
): { array: ArrayValue; rows: number; columns?: number } {
  const [rows = 0, columns, more] = sizesOf(value)
  if (isItem(value) || more !== undefined || rows < least || columns === 0)
    throw new Fault(`${name} needs a vector or a table of ${least} or more rows of numbers, but has ${shapeOf(value)}.`)
  return { array: value, rows, columns }
}

/** Of a vector, or of each column. */
export function mean(algebra: Algebra, value: Value): Value {
  const { array, rows, columns } = observations('mean', value, 1)
  if (columns === undefined) return algebra.quotient(sum(algebra, [array]), rows)
  const data = dataOf(array)
  const means = data
    ? columnMeans(algebra, data, columns)
    : Array.from({ length: columns }, (_, j) => mean(algebra, gather(algebra, array, ['all', j], [])) as Scalar)
  return arrayOf([columns], means, { axes: [named(axisOf(array, 1))] })
}

function columnMeans(algebra: Algebra, data: Float64Array, columns: number): Float64Array {
  algebra.graph.budget.spend('coefficients', data.length)
  const means = new Float64Array(columns)
  const rows = data.length / columns
  for (let k = 0; k < data.length; k++) means[k % columns] += data[k] / rows
  return means
}

/** The sample covariance of the columns, over n − 1. Of a vector, its variance. */
export function covariance(algebra: Algebra, value: Value): Value {
  const { array, rows, columns } = observations('cov', value, 2)
  if (columns === undefined) {
    const centre = mean(algebra, array) as Scalar
    const squares = entriesOf(algebra, array).map((entry) => algebra.power(algebra.difference(entry, centre), 2))
    return algebra.quotient(algebra.sum(squares), rows - 1)
  }
  const data = dataOf(array)
  if (!data) throw new Fault('cov of a matrix needs data, but this depends on a variable.')
  algebra.graph.budget.spend('coefficients', columns * columns * (1 + rows / 500))
  const means = columnMeans(algebra, data, columns)
  const matrix = new Float64Array(columns * columns)
  const deviations = new Float64Array(columns)
  for (let t = 0; t < rows; t++) {
    for (let i = 0; i < columns; i++) {
      const deviation = data[t * columns + i] - means[i]
      deviations[i] = deviation
      for (let j = 0, at = i * columns; j <= i; j++, at++) matrix[at] += deviation * deviations[j]
    }
  }
  for (let i = 0; i < columns; i++)
    for (let j = 0; j <= i; j++) matrix[j * columns + i] = matrix[i * columns + j] /= rows - 1
  if (!matrix.every(Number.isFinite)) throw new Fault('This covariance overflows. Rescale the data.')
  const axis = named(axisOf(array, 1))
  return arrayOf([columns, columns], matrix, { axes: [axis, axis] })
}

/** Each row over the one before, less 1. It keeps the later row's label. */
export function returns(algebra: Algebra, value: Value, warnings: Set<string>): Value {
  const { array, rows, columns } = observations('returns', value, 2)
  const dates = labelsOf(axisOf(array, 0))
  if (dates && runsBackwards(dates.names))
    warnings.add(
      `returns takes each row over the one before, but ${dates.source} run from the newest date to the oldest. Sort the file with the oldest first.`,
    )
  const later =
    dates &&
    ({
      kind: 'named',
      labels: new Labels(dates.names.slice(1), `${dates.source} but the first`, dates.areNumbers),
    } as const)
  const axes = columns === undefined ? [later] : [later, named(axisOf(array, 1))]
  const data = dataOf(array)
  if (!data) {
    const [before, after] = [0, 1].map((first) =>
      gather(algebra, array, [Array.from({ length: rows - 1 }, (_, k) => first + k)], axes),
    )
    return entrywise(algebra, [after, before], ([a, b]) => algebra.difference(algebra.quotient(a, b), 1))
  }
  const width = columns ?? 1
  algebra.graph.budget.spend('coefficients', data.length)
  const changes = data.subarray(width).map((price, k) => price / data[k] - 1)
  const k = changes.findIndex((change) => !Number.isFinite(change))
  if (k >= 0) {
    const [i, j] = [Math.floor(k / width), k % width]
    const heading = columns === undefined ? [] : [labelsOf(axisOf(array, 1))?.names[j] ?? j + 1]
    throw new Fault(
      `returns cannot divide by the ${data[k]} at [${[dates?.names[i] ?? i + 1, ...heading].join(', ').slice(0, 80)}].`,
    )
  }
  return arrayOf(sizesOf(array).with(0, rows - 1), changes, { axes })
}
