// AssemblyScript. It takes the place of src/portable/platform.ts, and hands the kernels the arrays' addresses.
import * as simd from './kernels'

export type int = i32
export type Reals = StaticArray<f64>
export type Integers = StaticArray<i32>

function at<T>(array: T, index: int = 0): usize {
  return changetype<usize>(array) + ((index as usize) << 3)
}

export function reals(length: int): Reals {
  return new StaticArray<f64>(length)
}

export function integers(length: int): Integers {
  return new StaticArray<i32>(length)
}

export function copy(out: Reals, outAt: int, source: Reals, sourceAt: int, length: int): void {
  memory.copy(at(out, outAt), at(source, sourceAt), (length as usize) << 3)
}

export function tail(array: Reals, start: int): Reals {
  return changetype<Reals>(at(array, start))
}

export function dot(a: Reals, aAt: int, b: Reals, bAt: int, length: int): f64 {
  return simd.dot(at(a, aAt), at(b, bAt), length)
}

export function maxNorm(values: Reals, start: int, length: int): f64 {
  return simd.maxNorm(at(values, start), length)
}

export function addScaled(out: Reals, outAt: int, weight: f64, a: Reals, aAt: int, length: int): void {
  simd.addScaled(at(out, outAt), weight, at(a, aAt), 0, length)
}

export function multiply(out: Reals, matrix: Reals, rows: int, stride: int, x: Reals): void {
  simd.multiply(at(out), at(matrix), rows, stride, at(x))
}

export function addCombination(out: Reals, matrix: Reals, rows: int, stride: int, weights: Reals): void {
  simd.addCombination(at(out), at(matrix), rows, stride, at(weights))
}

export function addRows(out: Reals, targets: Integers, matrix: Reals, rows: int, stride: int, weights: Reals): void {
  simd.addRows(at(out), at(targets), at(matrix), rows, stride, at(weights))
}

export function addDiagonalTerms(out: Reals, base: Reals, diagonals: Reals, rows: int, stride: int, x: Reals): void {
  simd.addDiagonalTerms(at(out), at(base), at(diagonals), rows, stride, at(x))
}

export function gather(
  out: Reals,
  rowStep: int,
  columnStep: int,
  matrix: Reals,
  stride: int,
  weights: Reals,
  rows: int,
  columns: Integers,
  count: int,
): int {
  return simd.gather(at(out), rowStep, columnStep, at(matrix), stride, at(weights), rows, at(columns), count)
}

export function addGram(out: Reals, outStride: int, matrix: Reals, rows: int, stride: int, length: int): void {
  simd.addGram(at(out), outStride, at(matrix), rows, stride, length)
}

export function cholesky(matrix: Reals, size: int, stride: int): bool {
  return simd.cholesky(at(matrix), size, stride)
}

export function solveCholesky(factor: Reals, size: int, stride: int, x: Reals): void {
  simd.solveCholesky(at(factor), size, stride, at(x))
}

export function solvePivoted(matrix: Reals, size: int, stride: int, x: Reals): void {
  simd.solvePivoted(at(matrix), size, stride, at(x))
}

export function subtractLdl(
  out: Reals,
  outAt: int,
  outStride: int,
  panel: Reals,
  panelAt: int,
  stride: int,
  pivots: Reals,
  pivotsAt: int,
  rows: int,
  columns: int,
  depth: int,
): void {
  simd.subtractLdl(at(out, outAt), outStride, at(panel, panelAt), stride, at(pivots, pivotsAt), rows, columns, depth)
}

export function lowestBit(bits: int): int {
  return ctz(bits)
}

export function marksBetween(values: Reals, start: int, length: int, low: f64, high: f64): int {
  return simd.marksBetween(at(values, start), length, low, high)
}
