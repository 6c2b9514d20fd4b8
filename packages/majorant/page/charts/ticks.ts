import { extent, ticks } from 'd3-array'
import { figure } from '../../src/report/figures.js'

export type Range = readonly [least: number, most: number]

export interface Axis {
  readonly domain: Range
  readonly title?: string
  readonly isLog?: boolean
  /** It counts something, so its ticks are whole numbers. */
  readonly isWhole?: boolean
}

export interface Tick {
  readonly value: number
  readonly label: string
  /** Pixels from the axis's least value. */
  readonly at: number
}

const USUAL_SPACING = 55
const GAP = 10

/** Values that differ by less than a solver's tolerance, relative to their size, are drawn as one. */
export function isConstant([least, most]: Range): boolean {
  return most - least <= 1e-8 * Math.max(Math.abs(least), Math.abs(most))
}

export function rangeOf(values: Iterable<number>): Range {
  const [least = 1, most = 1] = extent(values)
  return [least, most]
}

/** The range, with some room around a constant. */
export function domainOf(range: Range): Range {
  const room = isConstant(range) ? Math.abs(range[0]) / 10 || 1 : 0
  return [range[0] - room, range[1] + room]
}

/** A number with more digits than asked for, if it takes more to tell the values of its range apart. */
export function figureIn(range: Range, value: number, digits = 6): string {
  const shared = isConstant(range) ? 0 : Math.log10(Math.abs(range[0]) / (range[1] - range[0]))
  return figure(value, Math.max(digits, Math.ceil(shared) + 2))
}

/** 2e7 is quicker to read than 20000000. */
function labelOf(value: number): string {
  const plain = figure(value, 12)
  return /00000$/.test(plain) && Math.abs(value) >= 1e6 ? Number(plain).toExponential().replace('e+', 'e') : plain
}

/** As many round values as fit on an axis of this length, where each label takes `room` pixels along it. */
export function ticksOf({ domain, isLog, isWhole }: Axis, length: number, room: (label: string) => number): Tick[] {
  const stretch = isLog ? Math.log10 : Number
  const [from, to] = domain.map(stretch)
  const candidates = (count: number): number[] =>
    isLog && to - from >= 2
      ? ticks(from, to, count)
          .filter(Number.isInteger)
          .map((power) => 10 ** power)
      : ticks(domain[0], domain[1], count).filter((value) => !isWhole || Number.isInteger(value))
  const isClear = (tick: Tick, k: number, all: Tick[]): boolean =>
    k === 0 || tick.at - all[k - 1].at >= (room(tick.label) + room(all[k - 1].label)) / 2 + GAP
  let placed: Tick[] = []
  for (let count = Math.max(Math.round(length / USUAL_SPACING), 3); count >= 1; count--) {
    const values = candidates(count)
    if (values.length === 0) break
    placed = values.map((value) => ({
      value,
      label: labelOf(value),
      at: (length * (stretch(value) - from)) / (to - from),
    }))
    if (placed.every(isClear)) return placed
  }
  return placed.slice(0, 1)
}
