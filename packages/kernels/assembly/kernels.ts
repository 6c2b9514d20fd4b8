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

function totals(first: v128, second: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3))
}

/** Any length, odd ones too. */
export function dot(a: usize, b: usize, length: i32): f64 {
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
export function addScaled(out: usize, weight: f64, a: usize, from: i32, to: i32): void {
  const weights = f64x2.splat(weight)
  let j = from
  for (let x = rowOf(a, j, 1), y = rowOf(out, j, 1); j + 4 <= to; j += 4, x += 32, y += 32) {
    v128.store(y, addProduct(v128.load(y), weights, v128.load(x)))
    v128.store(y, addProduct(v128.load(y, 16), weights, v128.load(x, 16)), 16)
  }
  for (; j < to; j++) put(out, j, entry(out, j) + weight * entry(a, j))
}

/** The products of x with four rows that lie `step` bytes apart, two to a register. They share the loads of x. */
let firstTwo = f64x2.splat(0)
let lastTwo = f64x2.splat(0)

function dotFour(a: usize, step: usize, x: usize, evenLength: i32): void {
  let s0 = f64x2.splat(0)
  let s1 = s0
  let s2 = s0
  let s3 = s0
  const b = a + step
  const c = b + step
  const d = c + step
  const end = (evenLength as usize) << 3
  for (let at: usize = 0; at < end; at += 16) {
    const shared = v128.load(x + at)
    s0 = addProduct(s0, v128.load(a + at), shared)
    s1 = addProduct(s1, v128.load(b + at), shared)
    s2 = addProduct(s2, v128.load(c + at), shared)
    s3 = addProduct(s3, v128.load(d + at), shared)
  }
  firstTwo = totals(s0, s1)
  lastTwo = totals(s2, s3)
}

export function multiply(out: usize, matrix: usize, rows: i32, stride: i32, x: usize): void {
  let i = 0
  for (; i + 4 <= rows; i += 4) {
    dotFour(rowOf(matrix, i, stride), (stride as usize) << 3, x, stride)
    putPair(out, i, firstTwo)
    putPair(out, i + 2, lastTwo)
  }
  for (; i < rows; i++) put(out, i, dot(rowOf(matrix, i, stride), x, stride))
}

export function addCombination(out: usize, matrix: usize, rows: i32, stride: i32, weights: usize): void {
  // Rows go in two at a time, which halves the loads and stores of out.
  let waiting = -1
  for (let i = 0; i < rows; i++) {
    if (entry(weights, i) === 0) continue
    if (waiting < 0) {
      waiting = i
      continue
    }
    const a = rowOf(matrix, waiting, stride)
    const b = rowOf(matrix, i, stride)
    const first = f64x2.splat(entry(weights, waiting))
    const second = f64x2.splat(entry(weights, i))
    for (let at: usize = 0; at < (stride as usize) << 3; at += 16) {
      v128.store(
        out + at,
        addProduct(addProduct(v128.load(out + at), first, v128.load(a + at)), second, v128.load(b + at)),
      )
    }
    waiting = -1
  }
  if (waiting >= 0) addScaled(out, entry(weights, waiting), rowOf(matrix, waiting, stride), 0, stride)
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
  putPair(out, index, f64x2.add(pair(out, index), totals(first, second)))
}

export function cholesky(matrix: usize, size: i32, stride: i32): bool {
  let isSemidefinite = true
  for (let j = 0; j < size; j++) {
    const pivotRow = rowOf(matrix, j, stride)
    const diagonal = entry(pivotRow, j)
    const pivot = diagonal - dot(pivotRow, pivotRow, j)
    if (!(pivot >= -1e-13 * diagonal)) isSemidefinite = false
    const inverse = 1 / Math.sqrt(max(max(pivot, 1e-15 * diagonal), 1e-300))
    let i = j + 1
    // An odd length takes in column j too, which must then count for nothing.
    put(pivotRow, j, 0)
    for (; i + 4 <= size; i += 4) {
      const column = rowOf(matrix, i * stride + j, 1)
      dotFour(rowOf(matrix, i, stride), (stride as usize) << 3, pivotRow, (j + 1) & ~1)
      put(column, 0, (entry(column, 0) - f64x2.extract_lane(firstTwo, 0)) * inverse)
      put(column, stride, (entry(column, stride) - f64x2.extract_lane(firstTwo, 1)) * inverse)
      put(column, 2 * stride, (entry(column, 2 * stride) - f64x2.extract_lane(lastTwo, 0)) * inverse)
      put(column, 3 * stride, (entry(column, 3 * stride) - f64x2.extract_lane(lastTwo, 1)) * inverse)
    }
    for (; i < size; i++) {
      const row = rowOf(matrix, i, stride)
      put(row, j, (entry(row, j) - dot(row, pivotRow, j)) * inverse)
    }
    put(pivotRow, j, inverse)
  }
  return isSemidefinite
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
    let largest: f64 = 0
    for (let i = k; i < size; i++) {
      const candidate = abs(entry(matrix, i * stride + k))
      best = candidate > largest ? i : best
      largest = candidate > largest ? candidate : largest
    }
    const pivotRow = rowOf(matrix, k, stride)
    if (best !== k) {
      swap(pivotRow, rowOf(matrix, best, stride), k, size)
      swap(rowOf(x, k, 1), rowOf(x, best, 1), 0, 1)
    }
    const inverse = -1 / entry(pivotRow, k)
    let i = k + 1
    for (; i + 4 <= size; i += 4)
      eliminateFour(rowOf(matrix, i, stride), stride, pivotRow, k, inverse, rowOf(x, i, 1), entry(x, k))
    for (; i < size; i++) {
      const multiple = entry(matrix, i * stride + k) * inverse
      addScaled(rowOf(matrix, i, stride), multiple, pivotRow, k + 1, size)
      put(x, i, entry(x, i) + multiple * entry(x, k))
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    const known = dot(rowOf(matrix, i * stride + i + 1, 1), rowOf(x, i + 1, 1), size - i - 1)
    put(x, i, (entry(x, i) - known) / entry(matrix, i * stride + i))
  }
}

/** Takes multiples of the pivot row from four rows, and from their right sides, so as to clear column k. */
function eliminateFour(a: usize, stride: i32, pivotRow: usize, k: i32, inverse: f64, x: usize, pivotX: f64): void {
  const b = rowOf(a, 1, stride)
  const c = rowOf(a, 2, stride)
  const d = rowOf(a, 3, stride)
  const m0 = f64x2.splat(entry(a, k) * inverse)
  const m1 = f64x2.splat(entry(b, k) * inverse)
  const m2 = f64x2.splat(entry(c, k) * inverse)
  const m3 = f64x2.splat(entry(d, k) * inverse)
  for (let at = (((k + 1) & ~1) as usize) << 3; at < (stride as usize) << 3; at += 16) {
    const shared = v128.load(pivotRow + at)
    v128.store(a + at, addProduct(v128.load(a + at), m0, shared))
    v128.store(b + at, addProduct(v128.load(b + at), m1, shared))
    v128.store(c + at, addProduct(v128.load(c + at), m2, shared))
    v128.store(d + at, addProduct(v128.load(d + at), m3, shared))
  }
  putPair(x, 0, addProduct(pair(x, 0), v128.shuffle<f64>(m0, m1, 0, 2), f64x2.splat(pivotX)))
  putPair(x, 2, addProduct(pair(x, 2), v128.shuffle<f64>(m2, m3, 0, 2), f64x2.splat(pivotX)))
}

function swap(a: usize, b: usize, from: i32, to: i32): void {
  for (let j = from; j < to; j++) {
    const kept = entry(a, j)
    put(a, j, entry(b, j))
    put(b, j, kept)
  }
}

/** Four rows of L D, each entry in both lanes, for a depth of up to 64. */
const SCALED = memory.data(64 * 64, 16)

export function subtractLdl(
  out: usize,
  outStride: i32,
  panel: usize,
  stride: i32,
  pivots: usize,
  rows: i32,
  columns: i32,
  depth: i32,
): void {
  const step = (stride as usize) << 3
  let j = 0
  for (; j + 4 <= columns; j += 4) {
    for (let k = 0; k < depth; k++) {
      for (let c = 0; c < 4; c++)
        putPair(SCALED, 8 * k + 2 * c, f64x2.splat(entry(panel, k * stride + j + c) * entry(pivots, k)))
    }
    const target = rowOf(out, j, outStride)
    let i = j
    for (; i + 4 <= rows; i += 4) subtractBlock(rowOf(target, i, 1), outStride, rowOf(panel, i, 1), step, depth)
    for (; i < rows; i++) subtractRow(rowOf(target, i, 1), outStride, rowOf(panel, i, 1), step, depth)
  }
  for (; j < columns; j++) {
    for (let k = 0; k < depth; k++) {
      const column = rowOf(panel, k, stride)
      addScaled(rowOf(out, j, outStride), -entry(column, j) * entry(pivots, k), column, j, rows)
    }
  }
}

/** Four rows by four columns, held in eight registers. */
function subtractBlock(out: usize, outStride: i32, panel: usize, step: usize, depth: i32): void {
  let s00 = f64x2.splat(0)
  let s01 = s00
  let s10 = s00
  let s11 = s00
  let s20 = s00
  let s21 = s00
  let s30 = s00
  let s31 = s00
  const end = SCALED + ((depth as usize) << 6)
  for (let a = panel, b = SCALED; b < end; a += step, b += 64) {
    const upper = v128.load(a)
    const lower = v128.load(a, 16)
    let scaled = v128.load(b)
    s00 = addProduct(s00, upper, scaled)
    s01 = addProduct(s01, lower, scaled)
    scaled = v128.load(b, 16)
    s10 = addProduct(s10, upper, scaled)
    s11 = addProduct(s11, lower, scaled)
    scaled = v128.load(b, 32)
    s20 = addProduct(s20, upper, scaled)
    s21 = addProduct(s21, lower, scaled)
    scaled = v128.load(b, 48)
    s30 = addProduct(s30, upper, scaled)
    s31 = addProduct(s31, lower, scaled)
  }
  subtractPairs(out, s00, s01)
  subtractPairs(rowOf(out, 1, outStride), s10, s11)
  subtractPairs(rowOf(out, 2, outStride), s20, s21)
  subtractPairs(rowOf(out, 3, outStride), s30, s31)
}

function subtractPairs(out: usize, first: v128, second: v128): void {
  v128.store(out, f64x2.sub(v128.load(out), first))
  v128.store(out, f64x2.sub(v128.load(out, 16), second), 16)
}

function subtractRow(out: usize, outStride: i32, panel: usize, step: usize, depth: i32): void {
  let s0: f64 = 0
  let s1 = s0
  let s2 = s0
  let s3 = s0
  const end = SCALED + ((depth as usize) << 6)
  for (let a = panel, b = SCALED; b < end; a += step, b += 64) {
    const shared = load<f64>(a)
    s0 += shared * load<f64>(b)
    s1 += shared * load<f64>(b, 16)
    s2 += shared * load<f64>(b, 32)
    s3 += shared * load<f64>(b, 48)
  }
  put(out, 0, entry(out, 0) - s0)
  put(out, outStride, entry(out, outStride) - s1)
  put(out, 2 * outStride, entry(out, 2 * outStride) - s2)
  put(out, 3 * outStride, entry(out, 3 * outStride) - s3)
}
