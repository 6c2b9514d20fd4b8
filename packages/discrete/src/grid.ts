import { InputError, type Problem, type ProblemView, type Variable } from '@majorant/core'
import { entryCount } from '@majorant/core/internal'
import { catalogue, type Domain, lattice, positionsWithin } from './domain.js'

/** Bounds on x. Those of a discrete entry are allowed values, or infinite. */
export interface Box {
  readonly lower: Float64Array
  readonly upper: Float64Array
}

export function isDiscrete({ integer, step, values }: Variable): boolean {
  return integer === true || step !== undefined || values !== undefined
}

export function copyOf({ lower, upper }: Box): Box {
  return { lower: lower.slice(), upper: upper.slice() }
}

/** The allowed values of all of a problem's discrete entries. */
export class Grid {
  readonly domains: Domain[] = []
  /** The problem's own bounds, drawn in to allowed values. */
  readonly box: Box
  /** The same, within the limits that linear constraints put on single variables, as far as any value meets them. */
  readonly innerBox: Box

  /** `view` has checked the problem. */
  constructor(problem: Problem, view: ProblemView) {
    const expand = (bound: number | ArrayLike<number>): Float64Array =>
      typeof bound === 'number' ? new Float64Array(view.size).fill(bound) : Float64Array.from(bound)
    this.box = { lower: expand(problem.lower ?? -Infinity), upper: expand(problem.upper ?? Infinity) }
    this.innerBox = copyOf(view)
    let offset = 0
    for (const variable of problem.variables ?? []) {
      const end = offset + entryCount(variable)
      if (isDiscrete(variable)) for (let j = offset; j < end; j++) this.add(variable, j, view.variableNames[j])
      offset = end
    }
  }

  /** The first and last positions of an entry in a box. */
  range(domain: Domain, { lower, upper }: Box = this.innerBox): [first: number, last: number] {
    return [Math.round(domain.positionOf(lower[domain.index])), Math.round(domain.positionOf(upper[domain.index]))]
  }

  /** How many assignments of the discrete entries a box holds. */
  count(box: Box): number {
    return this.domains.reduce((count, domain) => {
      const [first, last] = this.range(domain, box)
      return count * (last - first + 1)
    }, 1)
  }

  /** Whether a box leaves some continuous entry free to move. */
  hasContinuous({ lower, upper }: Box): boolean {
    const free = lower.reduce((count, bound, j) => count + Number(bound < upper[j]), 0)
    return free > this.domains.filter(({ index }) => lower[index] < upper[index]).length
  }

  /** The allowed point of a box that is nearest x. */
  nearest(x: ArrayLike<number>, { lower, upper }: Box = this.innerBox): number[] {
    const point = Array.from(x, (value, j) => Math.min(Math.max(value, lower[j]), upper[j]) + 0)
    for (const domain of this.domains) {
      const value = domain.valueAt(Math.round(domain.positionOf(point[domain.index])))
      point[domain.index] = Math.min(Math.max(value, lower[domain.index]), upper[domain.index]) + 0
    }
    return point
  }

  /** An entry's allowed value so many positions on, or the last one before its bound. */
  shifted(domain: Domain, value: number, positions: number): number {
    const [first, last] = this.range(domain)
    const moved = domain.valueAt(Math.min(Math.max(Math.round(domain.positionOf(value)) + positions, first), last))
    return Math.min(Math.max(moved, this.innerBox.lower[domain.index]), this.innerBox.upper[domain.index])
  }

  /** The problem's box with the discrete entries held where x has them. */
  fixedAt(x: readonly number[]): Box {
    const box = copyOf(this.box)
    for (const { index } of this.domains) box.lower[index] = box.upper[index] = x[index]
    return box
  }

  /** The same text for points with the same discrete entries. */
  keyOf(x: readonly number[]): string {
    return this.domains.map(({ index }) => x[index]).join()
  }

  private add({ step, values }: Variable, j: number, name: string): void {
    const { lower, upper } = this.box
    if (step !== undefined && lower[j] === -Infinity) {
      throw new InputError(`${name} has a step, which is counted from its lower bound. Give it a finite one.`)
    }
    const domain = values ? catalogue(j, values) : lattice(j, step === undefined ? 0 : lower[j], step ?? 1)
    if (!drawIn(this.box, domain)) {
      throw new InputError(`${name} has no allowed value between its bounds, ${lower[j]} and ${upper[j]}. Widen them.`)
    }
    if (!drawIn(this.innerBox, domain)) [this.innerBox.lower[j], this.innerBox.upper[j]] = [lower[j], upper[j]]
    this.domains.push(domain)
  }
}

/** Moves an entry's bounds inward to allowed values, and says whether there are any. */
export function drawIn({ lower, upper }: Box, domain: Domain): boolean {
  const j = domain.index
  const [first, last] = positionsWithin(domain, lower[j], upper[j])
  if (first > last) return false
  ;[lower[j], upper[j]] = [domain.valueAt(first), domain.valueAt(last)]
  return true
}
