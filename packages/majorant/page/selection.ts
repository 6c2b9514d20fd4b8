import type { Design, FrontData } from '../src/report/data.js'

export type Range = readonly [least: number, most: number]

/** What the reader has picked: one design to look at, and a range for some objectives. */
export class Selection {
  current: Design
  readonly ranges = new Map<number, Range>()
  onChange = (): void => {}

  constructor(readonly data: FrontData) {
    this.current = this.knee
  }

  get knee(): Design {
    return this.data.designs[this.data.knee ?? 0]
  }

  get designs(): Design[] {
    return this.data.designs.filter((design) => this.includes(design))
  }

  includes({ objectives }: Design): boolean {
    return [...this.ranges].every(([i, [least, most]]) => objectives[i] >= least && objectives[i] <= most)
  }

  show(design: Design): void {
    this.current = design
    this.onChange()
  }

  /** Shows the design that is least far, by some measure. */
  showNearest(distance: (design: Design) => number): void {
    this.show(this.data.designs.reduce((best, design) => (distance(design) < distance(best) ? design : best)))
  }

  restrict(ends: readonly (readonly [objective: number, from: number, to: number])[]): void {
    for (const [i, from, to] of ends) this.ranges.set(i, [Math.min(from, to), Math.max(from, to)])
    this.onChange()
  }

  clear(): void {
    this.ranges.clear()
    this.onChange()
  }
}
