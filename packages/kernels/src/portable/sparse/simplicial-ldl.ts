import { type int, type Reals, reals } from '../platform.js'
import type { Analysis } from './analysis.js'
import { Ldl } from './ldl.js'

/**
 * Up-looking, a row of L at a time, for factors with short columns, as of chains and trajectories. Each supernode is one
 * column, so the panels are L in compressed columns, and a column's updates are the entries of its row.
 */
export class SimplicialLdl extends Ldl {
  /** What the row at hand has gained in each column. All zeros between rows. */
  private readonly gains: Reals

  constructor(analysis: Analysis, positives: int) {
    super(analysis, positives)
    this.gains = reals(analysis.size)
  }

  protected override eliminate(diagonal: Reals, isQuasiDefinite: boolean): void {
    const { panels, gains } = this
    const { size, rowStarts, panelRows, updateStarts, updates } = this.analysis
    const { order } = this.analysis.tree
    for (let i = 0, u = 0; i < size; i++) {
      let pivot = panels[rowStarts[i]] + diagonal[order[i]]
      let magnitude = Math.abs(pivot)
      for (const end = updateStarts[i + 1]; u < end; u += 3) {
        const j = updates[u]
        const slot = updates[u + 1]
        const top = rowStarts[j]
        const entry = panels[slot] + gains[j]
        gains[j] = 0
        for (let at = top + 1; at < slot; at++) gains[panelRows[at]] -= entry * panels[at]
        const multiple = entry * panels[top]
        panels[slot] = multiple
        pivot -= entry * multiple
        magnitude += Math.abs(entry * multiple)
      }
      panels[rowStarts[i]] = 1 / this.accept(i, pivot, magnitude, isQuasiDefinite)
    }
  }

  protected override substituteForward(x: Reals): void {
    const { panels } = this
    const { size, rowStarts, panelRows } = this.analysis
    for (let j = 0; j < size; j++) {
      const known = x[j]
      for (let at = rowStarts[j] + 1, end = rowStarts[j + 1]; at < end; at++) x[panelRows[at]] -= known * panels[at]
    }
  }

  protected override substituteBackward(x: Reals): void {
    const { panels } = this
    const { size, rowStarts, panelRows } = this.analysis
    for (let j = size - 1; j >= 0; j--) {
      const top = rowStarts[j]
      let sum = x[j] * panels[top]
      for (let at = rowStarts[j + 1] - 1; at > top; at--) sum -= panels[at] * x[panelRows[at]]
      x[j] = sum
    }
  }
}
