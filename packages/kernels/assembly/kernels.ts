// AssemblyScript. Each kernel is described in src/kernels.ts and has a twin in src/twin.ts.
// Arrays are byte addresses, and every row length and stride is even, so that rows split into f64x2 pairs.

function pair(address: usize, index: i32): v128 {
  return v128.load(address + ((index as usize) << 3))
}

function entry(address: usize, index: i32): f64 {
  return load<f64>(address + ((index as usize) << 3))
}

function put(address: usize, index: i32, value: f64): void {
  store<f64>(address + ((index as usize) << 3), value)
}

function putPair(address: usize, index: i32, value: v128): void {
  v128.store(address + ((index as usize) << 3), value)
}

function rowOf(matrix: usize, row: i32, stride: i32): usize {
  return matrix + (((row as usize) * (stride as usize)) << 3)
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b))
}

function total(sum: v128): f64 {
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1)
}

/** Any length, odd ones too. */
function dot(a: usize, b: usize, length: i32): f64 {
  let even = f64x2.splat(0)
  let odd = even
  let j = 0
  for (; j + 4 <= length; j += 4) {
    even = addProduct(even, pair(a, j), pair(b, j))
    odd = addProduct(odd, pair(a, j + 2), pair(b, j + 2))
  }
  let sum = total(f64x2.add(even, odd))
  for (; j < length; j++) sum += entry(a, j) * entry(b, j)
  return sum
}

/** out += weight · a, from index `from` up to `to`. */
function addScaled(out: usize, weight: f64, a: usize, from: i32, to: i32): void {
  const weights = f64x2.splat(weight)
  let j = from
  for (; j + 2 <= to; j += 2) putPair(out, j, addProduct(pair(out, j), weights, pair(a, j)))
  if (j < to) put(out, j, entry(out, j) + weight * entry(a, j))
}

export function multiply(out: usize, matrix: usize, rows: i32, stride: i32, x: usize): void {
  for (let i = 0; i < rows; i++) put(out, i, dot(rowOf(matrix, i, stride), x, stride))
}

export function addCombination(out: usize, matrix: usize, rows: i32, stride: i32, weights: usize): void {
  for (let i = 0; i < rows; i++) {
    if (entry(weights, i) !== 0) addScaled(out, entry(weights, i), rowOf(matrix, i, stride), 0, stride)
  }
}

export function addRows(out: usize, targets: usize, matrix: usize, rows: i32, stride: i32, weights: usize): void {
  for (let i = 0; i < rows; i++) {
    const target = rowOf(out, load<i32>(targets + ((i as usize) << 2)), stride)
    addScaled(target, entry(weights, i), rowOf(matrix, i, stride), 0, stride)
  }
}

export function addDiagonalTerms(out: usize, base: usize, diagonals: usize, rows: i32, stride: i32, x: usize): void {
  for (let i = 0; i < rows * stride; i += stride) {
    for (let j = 0; j < stride; j += 2)
      putPair(out, i + j, addProduct(pair(base, i + j), pair(diagonals, i + j), pair(x, j)))
  }
}

export function gather(
  out: usize,
  rowStep: i32,
  columnStep: i32,
  matrix: usize,
  stride: i32,
  rowWeights: usize,
  rows: i32,
  columns: usize,
  columnCount: i32,
): i32 {
  let taken = 0
  for (let i = 0; i < rows; i++) {
    const weight = entry(rowWeights, i)
    if (weight === 0) continue
    const source = rowOf(matrix, i, stride)
    const target = rowOf(out, taken++, rowStep)
    for (let k = 0; k < columnCount; k++)
      put(target, k * columnStep, weight * entry(source, load<i32>(columns + ((k as usize) << 2))))
  }
  return taken
}

/** Long rows go by in pieces of this length, which stay in the cache. */
const PANEL = 512

export function addGram(out: usize, outStride: i32, matrix: usize, rows: i32, stride: i32, length: i32): void {
  for (let from = 0; from < length; from += PANEL) {
    const panel = matrix + ((from as usize) << 3)
    const width = min(PANEL, length - from)
    let i = 0
    for (; i + 4 <= rows; i += 4) {
      for (let j = 0; j < i + 4; j += 2) {
        addGramBlock(
          rowOf(out, i, outStride) + ((j as usize) << 3),
          outStride,
          rowOf(panel, i, stride),
          rowOf(panel, j, stride),
          stride,
          width,
        )
      }
    }
    for (; i < rows; i++) {
      const target = rowOf(out, i, outStride)
      for (let j = 0; j <= i; j++)
        put(target, j, entry(target, j) + dot(rowOf(panel, i, stride), rowOf(panel, j, stride), width))
    }
  }
}

/** The products of four rows with two others, held in eight registers. */
function addGramBlock(out: usize, outStride: i32, a: usize, b: usize, stride: i32, length: i32): void {
  let s00 = f64x2.splat(0)
  let s01 = s00
  let s10 = s00
  let s11 = s00
  let s20 = s00
  let s21 = s00
  let s30 = s00
  let s31 = s00
  for (let k = 0; k < length; k += 2) {
    const b0 = pair(b, k)
    const b1 = pair(b, stride + k)
    let row = pair(a, k)
    s00 = addProduct(s00, row, b0)
    s01 = addProduct(s01, row, b1)
    row = pair(a, stride + k)
    s10 = addProduct(s10, row, b0)
    s11 = addProduct(s11, row, b1)
    row = pair(a, 2 * stride + k)
    s20 = addProduct(s20, row, b0)
    s21 = addProduct(s21, row, b1)
    row = pair(a, 3 * stride + k)
    s30 = addProduct(s30, row, b0)
    s31 = addProduct(s31, row, b1)
  }
  addTotals(out, 0, s00, s01)
  addTotals(out, outStride, s10, s11)
  addTotals(out, 2 * outStride, s20, s21)
  addTotals(out, 3 * outStride, s30, s31)
}

function addTotals(out: usize, index: i32, first: v128, second: v128): void {
  const totals = f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3))
  putPair(out, index, f64x2.add(pair(out, index), totals))
}

export function cholesky(matrix: usize, size: i32, stride: i32): void {
  for (let j = 0; j < size; j++) {
    const pivotRow = rowOf(matrix, j, stride)
    const diagonal = entry(pivotRow, j)
    const inverse = 1 / Math.sqrt(max(max(diagonal - dot(pivotRow, pivotRow, j), 1e-15 * diagonal), 1e-300))
    put(pivotRow, j, inverse)
    for (let i = j + 1; i < size; i++) {
      const row = rowOf(matrix, i, stride)
      put(row, j, (entry(row, j) - dot(row, pivotRow, j)) * inverse)
    }
  }
}

export function solveCholesky(factor: usize, size: i32, stride: i32, x: usize): void {
  for (let i = 0; i < size; i++) {
    const row = rowOf(factor, i, stride)
    put(x, i, (entry(x, i) - dot(row, x, i)) * entry(row, i))
  }
  for (let i = size - 1; i >= 0; i--) {
    const row = rowOf(factor, i, stride)
    put(x, i, entry(x, i) * entry(row, i))
    addScaled(x, -entry(x, i), row, 0, i)
  }
}

export function solvePivoted(matrix: usize, size: i32, stride: i32, x: usize): void {
  for (let k = 0; k < size; k++) {
    let best = k
    for (let i = k + 1; i < size; i++)
      if (abs(entry(matrix, i * stride + k)) > abs(entry(matrix, best * stride + k))) best = i
    const pivotRow = rowOf(matrix, k, stride)
    if (best !== k) {
      swap(pivotRow, rowOf(matrix, best, stride), k, size)
      swap(rowOf(x, k, 1), rowOf(x, best, 1), 0, 1)
    }
    const inverse = 1 / entry(pivotRow, k)
    for (let i = k + 1; i < size; i++) {
      const multiple = -entry(matrix, i * stride + k) * inverse
      if (multiple === 0) continue
      addScaled(rowOf(matrix, i, stride), multiple, pivotRow, k + 1, size)
      put(x, i, entry(x, i) + multiple * entry(x, k))
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    const known = dot(rowOf(matrix, i * stride + i + 1, 1), rowOf(x, i + 1, 1), size - i - 1)
    put(x, i, (entry(x, i) - known) / entry(matrix, i * stride + i))
  }
}

function swap(a: usize, b: usize, from: i32, to: i32): void {
  for (let j = from; j < to; j++) {
    const kept = entry(a, j)
    put(a, j, entry(b, j))
    put(b, j, kept)
  }
}
