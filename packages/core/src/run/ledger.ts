/** What a run's surrogates report as they work. It outlives them, should they be started again. */
export class Ledger {
  /** By function. */
  readonly warnings = new Map<number, string>()
  /** Points at which the loop evaluated every function. */
  points = 0
  private readonly ownPoints = new Map<number, number>()
  private mostOwnPoints = 0

  /** Functions that take finite differences take them at the same points, so only the busiest one counts. */
  get evaluations(): number {
    return this.points + this.mostOwnPoints
  }

  countOwnPoint(index: number): void {
    const count = (this.ownPoints.get(index) ?? 0) + 1
    this.ownPoints.set(index, count)
    this.mostOwnPoints = Math.max(this.mostOwnPoints, count)
  }
}
