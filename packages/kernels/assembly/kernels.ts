// AssemblyScript. Each kernel is described in src/kernels.ts and has a twin in src/twin.ts.
// Arrays are byte addresses, and every row length and stride is even, so that rows split into f64x2 pairs.
// Inner loops test at their end: in a loop that tests first, V8 works out its constants again on every turn.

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

export function maxNorm(a: usize, length: i32): f64 {
  let largest = f64x2.splat(0)
  // The quick maximum passes over a NaN, and the sum does not.
  let sum = largest
  if (length % 2 === 1) largest = sum = f64x2.splat(abs(entry(a, length - 1)))
  const end = ((length & ~1) as usize) << 3
  let at: usize = 0
  if (end > 0)
    do {
      const magnitudes = f64x2.abs(v128.load(a + at))
      largest = f64x2.pmax(largest, magnitudes)
      sum = f64x2.add(sum, magnitudes)
      at += 16
    } while (at < end)
  return total(sum) >= 0 ? max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)) : NaN
}

/** After an odd length it reads one entry more, and drops its mark. The length must not be 0. */
export function marksBetween(a: usize, length: i32, low: f64, high: f64): i32 {
  const lows = f64x2.splat(low)
  const highs = f64x2.splat(high)
  let marks = 0
  let k = 0
  do {
    const values = pair(a, k)
    marks |= i64x2.bitmask(v128.and(f64x2.gt(values, lows), f64x2.lt(values, highs))) << k
    k += 2
  } while (k < length)
  return marks & ((1 << length) - 1)
}

/** out += weight · a, from index `from` up to `to`. */
export function addScaled(out: usize, weight: f64, a: usize, from: i32, to: i32): void {
  const weights = f64x2.splat(weight)
  let j = from
  let x = rowOf(a, j, 1)
  let y = rowOf(out, j, 1)
  if (j + 4 <= to)
    do {
      v128.store(y, addProduct(v128.load(y), weights, v128.load(x)))
      v128.store(y, addProduct(v128.load(y, 16), weights, v128.load(x, 16)), 16)
      j += 4
      x += 32
      y += 32
    } while (j + 4 <= to)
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
  let at: usize = 0
  if (end > 0)
    do {
      const shared = v128.load(x + at)
      s0 = addProduct(s0, v128.load(a + at), shared)
      s1 = addProduct(s1, v128.load(b + at), shared)
      s2 = addProduct(s2, v128.load(c + at), shared)
      s3 = addProduct(s3, v128.load(d + at), shared)
      at += 16
    } while (at < end)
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

/** out += u a + v b + w c + x d, which loads and stores out once for four rows. */
function addFour(
  out: usize,
  evenLength: i32,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  u: f64,
  v: f64,
  w: f64,
  x: f64,
): void {
  const us = f64x2.splat(u)
  const vs = f64x2.splat(v)
  const ws = f64x2.splat(w)
  const xs = f64x2.splat(x)
  if (evenLength === 0) return
  let at: usize = 0
  do {
    const first = addProduct(addProduct(v128.load(out + at), us, v128.load(a + at)), vs, v128.load(b + at))
    v128.store(out + at, f64x2.add(first, addProduct(f64x2.mul(ws, v128.load(c + at)), xs, v128.load(d + at))))
    at += 16
  } while (at < (evenLength as usize) << 3)
}

/** The first row from `from` on that has a weight, or one past the last. */
function nextWeighted(weights: usize, from: i32, rows: i32): i32 {
  let i = from
  while (i < rows && entry(weights, i) === 0) i++
  return i
}

export function addCombination(out: usize, matrix: usize, rows: i32, stride: i32, weights: usize): void {
  let a = nextWeighted(weights, 0, rows)
  while (true) {
    const b = nextWeighted(weights, a + 1, rows)
    const c = nextWeighted(weights, b + 1, rows)
    const d = nextWeighted(weights, c + 1, rows)
    if (d >= rows) break
    addFour(
      out,
      stride,
      rowOf(matrix, a, stride),
      rowOf(matrix, b, stride),
      rowOf(matrix, c, stride),
      rowOf(matrix, d, stride),
      entry(weights, a),
      entry(weights, b),
      entry(weights, c),
      entry(weights, d),
    )
    a = nextWeighted(weights, d + 1, rows)
  }
  for (; a < rows; a = nextWeighted(weights, a + 1, rows))
    addScaled(out, entry(weights, a), rowOf(matrix, a, stride), 0, stride)
}

export function addRows(out: usize, targets: usize, matrix: usize, rows: i32, stride: i32, weights: usize): void {
  for (let i = 0; i < rows; i++) {
    const target = rowOf(out, load<i32>(targets + ((i as usize) << 2)), stride)
    addScaled(target, entry(weights, i), rowOf(matrix, i, stride), 0, stride)
  }
}

export function addDiagonalTerms(out: usize, base: usize, diagonals: usize, rows: i32, stride: i32, x: usize): void {
  const xEnd = rowOf(x, 1, stride)
  for (let i = 0, at: usize = 0; i < rows; i++) {
    for (let from = x; from < xEnd; from += 16, at += 16)
      v128.store(out + at, addProduct(v128.load(base + at), v128.load(diagonals + at), v128.load(from)))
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
  const end = columns + ((columnCount as usize) << 2)
  const step = (columnStep as usize) << 3
  let taken = 0
  for (let i = 0; i < rows; i++) {
    const weight = entry(rowWeights, i)
    if (weight === 0) continue
    const source = rowOf(matrix, i, stride)
    let target = rowOf(out, taken++, rowStep)
    if (columnCount === 0) continue
    let at = columns
    do {
      store<f64>(target, weight * entry(source, load<i32>(at)))
      target += step
      at += 4
    } while (at < end)
  }
  return taken
}

/** Long rows go by in pieces of this length, which stay in the cache. */
const PANEL = 512

export function addGram(out: usize, outStride: i32, matrix: usize, rows: i32, stride: i32, length: i32): void {
  for (let from = 0; from < length; from += PANEL) {
    const panel = matrix + ((from as usize) << 3)
    const width = min(PANEL, length - from)
    for (let i = 0; i < rows; i += 4)
      for (let j = 0; j < min(i + 4, rows); j += 2) addGramBlock(out, outStride, 1, panel, rows, stride, width, i, j)
  }
}

/**
 * out += sign · the products of four rows from i on with two from j on, which are held in eight registers. The last row
 * stands in for any past it. The length must not be 0.
 */
function addGramBlock(
  out: usize,
  outStride: i32,
  sign: f64,
  matrix: usize,
  rows: i32,
  stride: i32,
  length: i32,
  i: i32,
  j: i32,
): void {
  let s00 = f64x2.splat(0)
  let s01 = s00
  let s10 = s00
  let s11 = s00
  let s20 = s00
  let s21 = s00
  let s30 = s00
  let s31 = s00
  const a0 = rowOf(matrix, i, stride)
  const a1 = rowOf(matrix, min(i + 1, rows - 1), stride)
  const a2 = rowOf(matrix, min(i + 2, rows - 1), stride)
  const a3 = rowOf(matrix, min(i + 3, rows - 1), stride)
  const b0 = rowOf(matrix, j, stride)
  const b1 = rowOf(matrix, min(j + 1, rows - 1), stride)
  const end = (length as usize) << 3
  let at: usize = 0
  do {
    let first = v128.load(b0 + at)
    let second = v128.load(b1 + at)
    let row = v128.load(a0 + at)
    s00 = addProduct(s00, row, first)
    s01 = addProduct(s01, row, second)
    row = v128.load(a1 + at)
    s10 = addProduct(s10, row, first)
    s11 = addProduct(s11, row, second)
    row = v128.load(a2 + at)
    s20 = addProduct(s20, row, first)
    s21 = addProduct(s21, row, second)
    row = v128.load(a3 + at)
    s30 = addProduct(s30, row, first)
    s31 = addProduct(s31, row, second)
    // Unrolled, since working out six addresses costs nearly as much as the products.
    if (at + 16 === end) break
    first = v128.load(b0 + at, 16)
    second = v128.load(b1 + at, 16)
    row = v128.load(a0 + at, 16)
    s00 = addProduct(s00, row, first)
    s01 = addProduct(s01, row, second)
    row = v128.load(a1 + at, 16)
    s10 = addProduct(s10, row, first)
    s11 = addProduct(s11, row, second)
    row = v128.load(a2 + at, 16)
    s20 = addProduct(s20, row, first)
    s21 = addProduct(s21, row, second)
    row = v128.load(a3 + at, 16)
    s30 = addProduct(s30, row, first)
    s31 = addProduct(s31, row, second)
    at += 32
  } while (at < end)
  const signs = f64x2.splat(sign)
  const first = i * outStride + j
  addToPair(out, first, signs, totals(s00, s01))
  if (i + 1 < rows) addToPair(out, first + outStride, signs, totals(s10, s11))
  if (i + 2 < rows) addToPair(out, first + 2 * outStride, signs, totals(s20, s21))
  if (i + 3 < rows) addToPair(out, first + 3 * outStride, signs, totals(s30, s31))
}

function addToPair(out: usize, index: i32, a: v128, b: v128): void {
  putPair(out, index, addProduct(pair(out, index), a, b))
}

let isSemidefinite = true

/** Two columns at a time. */
export function cholesky(matrix: usize, size: i32, stride: i32): bool {
  isSemidefinite = true
  for (let j = 0; j < size; j += 2) {
    const upper = rowOf(matrix, j * stride + j, 1)
    const lower = j + 1 < size ? rowOf(upper, 1, stride) : upper
    const diagonalPair = pair(upper, 0)
    const nextDiagonal = entry(lower, 1)
    for (let i = j; j > 0 && i < size; i += 4) addGramBlock(matrix, stride, -1, matrix, size, stride, j, i, j)
    const first = inverseRoot(entry(upper, 0), f64x2.extract_lane(diagonalPair, 0))
    putPair(upper, 0, f64x2.replace_lane(diagonalPair, 0, first))
    if (j + 1 === size) break
    const link = entry(lower, 0) * first
    const second = inverseRoot(entry(lower, 1) - link * link, nextDiagonal)
    put(lower, 0, link)
    put(lower, 1, second)
    for (let i = j + 2, row = rowOf(lower, 1, stride); i < size; i++, row = rowOf(row, 1, stride)) {
      const left = entry(row, 0) * first
      put(row, 0, left)
      put(row, 1, (entry(row, 1) - left * link) * second)
    }
  }
  return isSemidefinite
}

function inverseRoot(pivot: f64, diagonal: f64): f64 {
  if (pivot > 1e-15 * diagonal && pivot > 1e-300) return 1 / Math.sqrt(pivot)
  if (!(pivot >= -1e-13 * diagonal)) isSemidefinite = false
  return 1 / Math.sqrt(max(max(pivot, 1e-15 * diagonal), 1e-300))
}

/** Four rows at a time: a dense block by SIMD, and a small triangle. */
export function solveCholesky(factor: usize, size: i32, stride: i32, x: usize): void {
  const step = (stride as usize) << 3
  const whole = size & ~3
  for (let i = 0; i < whole; i += 4) {
    dotFour(rowOf(factor, i, stride), step, x, i)
    const a = rowOf(factor, i * stride + i, 1)
    const b = a + step
    const c = b + step
    const d = c + step
    const x0 = (entry(x, i) - f64x2.extract_lane(firstTwo, 0)) * entry(a, 0)
    const x1 = (entry(x, i + 1) - f64x2.extract_lane(firstTwo, 1) - entry(b, 0) * x0) * entry(b, 1)
    const x2 = (entry(x, i + 2) - f64x2.extract_lane(lastTwo, 0) - entry(c, 0) * x0 - entry(c, 1) * x1) * entry(c, 2)
    const x3 = entry(x, i + 3) - f64x2.extract_lane(lastTwo, 1) - entry(d, 0) * x0 - entry(d, 1) * x1 - entry(d, 2) * x2
    putPair(x, i, f64x2(x0, x1))
    putPair(x, i + 2, f64x2(x2, x3 * entry(d, 3)))
  }
  for (let i = whole; i < size; i++) {
    const row = rowOf(factor, i, stride)
    put(x, i, (entry(x, i) - dot(row, x, i)) * entry(row, i))
  }
  for (let i = size - 1; i >= whole; i--) {
    const row = rowOf(factor, i, stride)
    put(x, i, entry(x, i) * entry(row, i))
    addScaled(x, -entry(x, i), row, 0, i)
  }
  for (let i = whole - 4; i >= 0; i -= 4) {
    const a = rowOf(factor, i, stride)
    const b = a + step
    const c = b + step
    const d = c + step
    const x3 = entry(x, i + 3) * entry(d, i + 3)
    const x2 = (entry(x, i + 2) - entry(d, i + 2) * x3) * entry(c, i + 2)
    const x1 = (entry(x, i + 1) - entry(d, i + 1) * x3 - entry(c, i + 1) * x2) * entry(b, i + 1)
    const x0 = (entry(x, i) - entry(d, i) * x3 - entry(c, i) * x2 - entry(b, i) * x1) * entry(a, i)
    putPair(x, i, f64x2(x0, x1))
    putPair(x, i + 2, f64x2(x2, x3))
    addFour(x, i, a, b, c, d, -x0, -x1, -x2, -x3)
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
  let at = (((k + 1) & ~1) as usize) << 3
  do {
    const shared = v128.load(pivotRow + at)
    v128.store(a + at, addProduct(v128.load(a + at), m0, shared))
    v128.store(b + at, addProduct(v128.load(b + at), m1, shared))
    v128.store(c + at, addProduct(v128.load(c + at), m2, shared))
    v128.store(d + at, addProduct(v128.load(d + at), m3, shared))
    at += 16
  } while (at < (stride as usize) << 3)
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
