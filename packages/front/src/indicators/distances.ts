import { InputError } from '@majorant/core'
import { checkVectors, type Vector } from './vectors.js'

/** IGD+: the mean distance from a reference point to the region that the points dominate. 0 is best. */
export function igdPlus(points: readonly Vector[], referenceFront: readonly Vector[]): number {
  if (referenceFront.length === 0) throw new InputError('referenceFront is empty. IGD+ needs at least one point in it.')
  checkVectors('referenceFront', referenceFront)
  checkVectors('points', points, referenceFront[0].length)
  return mean(referenceFront.map((target) => least(points, (point) => shortfall(point, target))))
}

/** Schott's spacing: the sample standard deviation of the city-block distances to nearest neighbours. 0 is even. */
export function spacing(points: readonly Vector[]): number {
  checkVectors('points', points)
  if (points.length < 2) return 0
  const gaps = points.map((point, i) => least(points, (other, j) => (i === j ? Infinity : cityBlock(point, other))))
  const meanGap = mean(gaps)
  return Math.sqrt((mean(gaps.map((gap) => (gap - meanGap) ** 2)) * gaps.length) / (gaps.length - 1))
}

function shortfall(point: Vector, target: Vector): number {
  let sum = 0
  for (let i = 0; i < point.length; i++) sum += Math.max(0, point[i] - target[i]) ** 2
  return Math.sqrt(sum)
}

function cityBlock(a: Vector, b: Vector): number {
  let sum = 0
  for (let i = 0; i < a.length; i++) sum += Math.abs(a[i] - b[i])
  return sum
}

function least(points: readonly Vector[], score: (point: Vector, index: number) => number): number {
  return points.reduce<number>((best, point, index) => Math.min(best, score(point, index)), Infinity)
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length
}
