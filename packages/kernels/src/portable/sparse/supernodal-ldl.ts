import { least } from '../arrays.js'
import { addScaled, dot, type Integers, type int, integers, type Reals, reals, subtractLdl } from '../platform.js'
import { type Analysis, MOST_WIDTH } from './analysis.js'
import { Ldl } from './ldl.js'

/** Multiplications below which plain loops beat a call of a dense kernel. */
const SMALL = 100
/** Supernodes narrower than this that fill most of a panel are collected, and applied together. */
const THIN = 8
const BATCH = 32

/** Left-looking, a panel at a time, with dense kernels for the large ones. */
export class SupernodalLdl extends Ldl {
  private readonly pivots: Reals
  /** By column: the sum of the magnitudes that went into its pivot. */
  private readonly magnitudes: Reals
  /** By row of L: its place in the panel at hand. */
  private readonly places: Integers
  private readonly product: Reals
  private readonly batch: Reals
  private readonly batchPivots: Reals
  private batchCount: int = 0
  private readonly local: Reals

  constructor(analysis: Analysis, positives: int) {
    super(analysis, positives)
    const { size, tallest } = analysis
    this.pivots = reals(size)
    this.magnitudes = reals(size)
    this.places = integers(size)
    this.product = reals(tallest * least(tallest, MOST_WIDTH))
    this.batch = reals(tallest * BATCH)
    this.batchPivots = reals(BATCH)
    this.local = reals(tallest)
  }

  protected override eliminate(diagonal: Reals, isQuasiDefinite: boolean): void {
    const { panels, places, magnitudes } = this
    const { supernodeCount, firstColumns, rowStarts, panelStarts, panelRows, updateStarts, updates } = this.analysis
    const { order } = this.analysis.tree
    magnitudes.fill(0)
    for (let s = 0; s < supernodeCount; s++) {
      const height = rowStarts[s + 1] - rowStarts[s]
      for (let j = firstColumns[s], at = panelStarts[s]; j < firstColumns[s + 1]; j++, at += height + 1) {
        panels[at] += diagonal[order[j]]
        magnitudes[j] += Math.abs(panels[at])
      }
      for (let i = 0, at = rowStarts[s]; i < height; i++, at++) places[panelRows[at]] = i
      for (let u = updateStarts[s]; u < updateStarts[s + 1]; u += 3)
        this.update(s, updates[u], updates[u + 1], updates[u + 2])
      if (this.batchCount > 0) this.applyBatch(s)
      this.factorPanel(s, isQuasiDefinite)
    }
  }

  /** Takes from a panel what an earlier one gives it. The source's rows from `first` to `end` are the target's columns. */
  private update(target: int, source: int, first: int, end: int): void {
    const { panels, pivots, places, product } = this
    const { firstColumns, rowStarts, panelStarts, panelRows } = this.analysis
    const height = rowStarts[target + 1] - rowStarts[target]
    const stride = rowStarts[source + 1] - rowStarts[source]
    const pivotsAt = firstColumns[source]
    const depth = firstColumns[source + 1] - pivotsAt
    const rows = rowStarts[source + 1] - first
    const columns = end - first
    const sourceAt = panelStarts[source] + first - rowStarts[source]
    const targetAt = panelStarts[target]
    const top = places[panelRows[first]]

    if (rows * columns < SMALL && (rows < 8 || columns < 4 || depth < 2)) {
      for (let j = 0; j < columns; j++) {
        const column = targetAt + places[panelRows[first + j]] * height
        for (let k = 0, at = sourceAt; k < depth; k++, at += stride) {
          const weight = panels[at + j] * pivots[pivotsAt + k]
          for (let i = j; i < rows; i++) panels[column + places[panelRows[first + i]]] -= weight * panels[at + i]
        }
      }
    } else if (depth < THIN && 3 * rows * columns >= height * (firstColumns[target + 1] - firstColumns[target])) {
      for (let k = 0, at = sourceAt; k < depth; k++, at += stride) {
        const column = this.batchCount * height
        for (let i = 0; i < rows; i++) this.batch[column + places[panelRows[first + i]]] = panels[at + i]
        this.batchPivots[this.batchCount] = pivots[pivotsAt + k]
        this.batchCount++
        if (this.batchCount === BATCH) this.applyBatch(target)
      }
    } else if (places[panelRows[first + rows - 1]] === top + rows - 1) {
      subtractLdl(
        panels,
        targetAt + top * height + top,
        height,
        panels,
        sourceAt,
        stride,
        pivots,
        pivotsAt,
        rows,
        columns,
        depth,
      )
    } else {
      product.fill(0, 0, rows * columns)
      subtractLdl(product, 0, rows, panels, sourceAt, stride, pivots, pivotsAt, rows, columns, depth)
      for (let j = 0; j < columns; j++) {
        const column = targetAt + places[panelRows[first + j]] * height
        for (let i = j; i < rows; i++) panels[column + places[panelRows[first + i]]] += product[j * rows + i]
      }
    }
  }

  private applyBatch(s: int): void {
    const { firstColumns, rowStarts, panelStarts } = this.analysis
    const height = rowStarts[s + 1] - rowStarts[s]
    const width = firstColumns[s + 1] - firstColumns[s]
    subtractLdl(
      this.panels,
      panelStarts[s],
      height,
      this.batch,
      0,
      height,
      this.batchPivots,
      0,
      height,
      width,
      this.batchCount,
    )
    this.batch.fill(0, 0, this.batchCount * height)
    this.batchCount = 0
  }

  /** Four columns at a time: the kernel applies all the earlier ones, and plain loops do the rest. */
  private factorPanel(s: int, isQuasiDefinite: boolean): void {
    const { panels, pivots, magnitudes } = this
    const { firstColumns, rowStarts, panelStarts, panelRows } = this.analysis
    const first = firstColumns[s]
    const width = firstColumns[s + 1] - first
    const rowsAt = rowStarts[s]
    const height = rowStarts[s + 1] - rowsAt
    const start = panelStarts[s]
    for (let j = 0; j < width; j++) {
      const column = start + j * height
      if (j > 0 && (j & 3) === 0)
        subtractLdl(
          panels,
          column + j,
          height,
          panels,
          start + j,
          height,
          pivots,
          first,
          height - j,
          least(4, width - j),
          j,
        )
      for (let k = j & ~3; k < j; k++) {
        const earlier = start + k * height
        const weight = panels[earlier + j] * pivots[first + k]
        for (let i = j; i < height; i++) panels[column + i] -= weight * panels[earlier + i]
      }
      const pivot = this.accept(first + j, panels[column + j], magnitudes[first + j], isQuasiDefinite)
      const inverse = 1 / pivot
      pivots[first + j] = pivot
      panels[column + j] = inverse
      for (let i = j + 1; i < height; i++) {
        const entry = panels[column + i]
        panels[column + i] = entry * inverse
        magnitudes[panelRows[rowsAt + i]] += Math.abs(entry * entry * inverse)
      }
    }
  }

  protected override substituteForward(x: Reals): void {
    const { panels, local } = this
    const { supernodeCount, firstColumns, rowStarts, panelStarts, panelRows } = this.analysis
    for (let s = 0; s < supernodeCount; s++) {
      const first = firstColumns[s]
      const width = firstColumns[s + 1] - first
      const rowsAt = rowStarts[s]
      const height = rowStarts[s + 1] - rowsAt
      if (width * height < SMALL || width < 3) {
        for (let j = 0, at = panelStarts[s]; j < width; j++, at += height) {
          const known = x[first + j]
          for (let i = j + 1; i < height; i++) x[panelRows[rowsAt + i]] -= known * panels[at + i]
        }
        continue
      }
      for (let i = 0; i < height; i++) local[i] = x[panelRows[rowsAt + i]]
      for (let j = 0, at = panelStarts[s]; j < width; j++, at += height + 1)
        addScaled(local, j + 1, -local[j], panels, at + 1, height - j - 1)
      for (let i = 0; i < height; i++) x[panelRows[rowsAt + i]] = local[i]
    }
  }

  protected override substituteBackward(x: Reals): void {
    const { panels, local } = this
    const { supernodeCount, firstColumns, rowStarts, panelStarts, panelRows } = this.analysis
    for (let s = supernodeCount - 1; s >= 0; s--) {
      const first = firstColumns[s]
      const width = firstColumns[s + 1] - first
      const rowsAt = rowStarts[s]
      const height = rowStarts[s + 1] - rowsAt
      if (width * height < SMALL || width < 3) {
        for (let j = width - 1, at = panelStarts[s] + j * height; j >= 0; j--, at -= height) {
          let sum = x[first + j] * panels[at + j]
          for (let i = height - 1; i > j; i--) sum -= panels[at + i] * x[panelRows[rowsAt + i]]
          x[first + j] = sum
        }
        continue
      }
      for (let i = 0; i < height; i++) local[i] = x[panelRows[rowsAt + i]]
      for (let j = width - 1, at = panelStarts[s] + j * (height + 1); j >= 0; j--, at -= height + 1) {
        local[j] = local[j] * panels[at] - dot(panels, at + 1, local, j + 1, height - j - 1)
        x[first + j] = local[j]
      }
    }
  }
}
