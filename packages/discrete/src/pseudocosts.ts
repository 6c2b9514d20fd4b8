/** A gain below this share of the largest one seen counts as that much, so that a product still ranks by its other side. */
const FLOOR = 1e-6

/** By entry of x: how much the merit has risen, on average, in the branch below and in the branch above. */
export class Pseudocosts {
  private readonly records = new Map<number, { gains: [number, number]; count: number }>()
  private largest = 0

  isKnown(index: number): boolean {
    return this.records.has(index)
  }

  /** An infeasible branch has an infinite gain, and counts as twice the largest. */
  record(index: number, gains: readonly number[]): void {
    this.largest = Math.max(this.largest, ...gains.filter(Number.isFinite))
    const record = this.records.get(index) ?? { gains: [0, 0], count: 0 }
    record.count++
    for (const side of [0, 1]) {
      const gain = gains[side] < Infinity ? Math.max(0, gains[side]) : 2 * this.largest
      record.gains[side] += (gain - record.gains[side]) / record.count
    }
    this.records.set(index, record)
  }

  /** The product rule: the best entry to branch on raises both bounds. */
  score(index: number): number {
    const [below, above] = this.records.get(index)?.gains ?? [0, 0]
    return Math.max(below, FLOOR * this.largest) * Math.max(above, FLOOR * this.largest)
  }
}
