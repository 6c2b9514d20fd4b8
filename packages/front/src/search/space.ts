import type { ProblemView } from '@majorant/core'
import type { AllowedValues } from '@majorant/discrete'

/** Steps of this share of a circle always fall in one of the widest gaps. */
export const GOLDEN = (Math.sqrt(5) - 1) / 2

/** The box of the variables, and ways to draw points from it. */
export class Space {
  /** By variable: the latest place in a sequence that fills its range evenly. */
  private readonly phases = new Map<number, number>()

  constructor(
    private readonly view: ProblemView,
    readonly random: () => number,
    private readonly allowed?: AllowedValues,
  ) {}

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.random() * items.length)]
  }

  shuffled<T>(items: readonly T[]): T[] {
    const order = [...items]
    for (let i = order.length - 1; i > 0; i--) {
      const j = Math.floor(this.random() * (i + 1))
      ;[order[i], order[j]] = [order[j], order[i]]
    }
    return order
  }

  /** The allowed point nearest x, which may be written over, and strays only between `from` and `to`. */
  clip(x: number[], from = 0, to = x.length): number[] {
    if (this.allowed) return this.allowed.nearest(x)
    const { lower, upper } = this.view
    // Adding 0 turns −0, which JSON would lose, into 0.
    for (let j = from; j < to; j++) x[j] = Math.min(Math.max(x[j], lower[j]), upper[j]) + 0
    return x
  }

  /** How far variable j may usefully move from a value: the width of its range, or a few times its size. */
  span(j: number, value: number): number {
    const { lower, upper, start } = this.view
    const width = upper[j] - lower[j]
    return width < Infinity ? width : 4 * (Math.max(Math.abs(value), Math.abs(start[j])) || 1)
  }

  /** Whether two points differ by no more than a local solve's error. */
  isSame(a: readonly number[], b: readonly number[]): boolean {
    const { lower, upper } = this.view
    return a.every((value, j) => {
      const width = upper[j] - lower[j]
      const error = 1e-6 * Math.min(Math.abs(value), width) + (width < Infinity ? 1e-10 * width : 0)
      return Math.abs(value - b[j]) <= error
    })
  }

  /** A Latin hypercube. Where a bound is missing, the points lie around the start at distances of every order. */
  sample(count: number): number[][] {
    const { lower, upper, start, size } = this.view
    const points = Array.from({ length: count }, (): number[] => [])
    const reaches = points.map(() => 10 ** (2 * this.random() - 1))
    const order = points.map((_, k) => k)
    for (let j = 0; j < size; j++) {
      this.shuffled(order).forEach((k, stratum) => {
        const reach = upper[j] - lower[j] < Infinity ? Infinity : this.span(j, 0) * reaches[k]
        const low = Math.max(lower[j], start[j] - reach)
        const high = Math.min(upper[j], start[j] + reach)
        points[k].push(low + ((high - low) * (stratum + this.random())) / count)
      })
    }
    return points.map((x) => this.clip(x))
  }

  /** A copy of x with variable j moved, to a bound, to a place not yet tried, or by a step of any order. */
  mutated(x: readonly number[], j = Math.floor(this.random() * x.length)): number[] {
    const { lower, upper } = this.view
    const child = x.slice()
    const draw = this.random()
    if (draw < 0.6 && upper[j] - lower[j] < Infinity) {
      child[j] = draw < 0.1 ? (draw < 0.05 ? lower : upper)[j] : lower[j] + this.nextPhase(j) * (upper[j] - lower[j])
      return this.clip(child, j, j + 1)
    }
    const length = this.span(j, x[j]) * (draw < 0.5 ? this.random() : 1e-3 ** this.random())
    const goesUp = x[j] === lower[j] || (x[j] < upper[j] && this.random() < 0.5)
    child[j] += goesUp ? length : -length
    const moved = this.clip(child, j, j + 1)
    // A step too short to reach another allowed value goes to the next one.
    return (moved[j] === x[j] && this.allowed && this.pick(this.allowed.neighbours(x, j))) || moved
  }

  /** A copy of x with every variable moved at random, by up to a share of its span. */
  jittered(x: readonly number[], share: number): number[] {
    return this.clip(x.map((value, j) => value + share * this.span(j, value) * (2 * this.random() - 1)))
  }

  private nextPhase(j: number): number {
    const phase = ((this.phases.get(j) ?? this.random()) + GOLDEN) % 1
    this.phases.set(j, phase)
    return phase
  }
}
