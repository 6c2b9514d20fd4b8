import { didYouMean } from '@majorant/core/internal'
import { Fault, quote } from '../fault.js'

/** What picks an entry, and what a loop's counter holds. */
export type Key = number | string

/** The number that a label such as 2024 spells, or NaN. */
export function numberOf(key: Key): number {
  return typeof key === 'number' || /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/.test(key) ? Number(key) : Number.NaN
}

/** Distinct names in an order. */
export class Labels {
  /** The same labels in the order of the first file that has them. */
  first: Labels = this
  private byName?: Map<string, number>
  private byNumber?: Map<number, number>

  /** `source` completes "among …". With `areNumbers`, a number that could be a label or a position is a label. */
  constructor(
    readonly names: readonly string[],
    readonly source: string,
    readonly areNumbers = false,
  ) {}

  find(name: string): number | undefined {
    this.byName ??= new Map(this.names.map((label, k) => [label, k]))
    return this.byName.get(name)
  }

  /** The labels by the numbers that they spell, if those pick entries. */
  get numbered(): ReadonlyMap<number, number> {
    if (this.byNumber) return this.byNumber
    const numbers = this.names.map(numberOf)
    const clashes = numbers.some((number) => number >= 1 && number <= numbers.length)
    const areUsed = !numbers.some(Number.isNaN) && (this.areNumbers || !clashes)
    this.byNumber = new Map(areUsed ? numbers.map((number, k) => [number, k]) : [])
    // Where no label could be a position, positions count as well.
    if (areUsed && !clashes) for (const k of numbers.keys()) this.byNumber.set(k + 1, k)
    return this.byNumber
  }

  /** Whether they only number the entries from 0 or 1, as pandas and R do. */
  get areCounted(): boolean {
    const first = Number(this.names[0])
    return !this.areNumbers && (first === 0 || first === 1) && this.names.every((name, k) => name === String(first + k))
  }

  lacks(name: string, advice = ''): Fault {
    return new Fault(`There is no ${quote(name)} among ${this.source}.${didYouMean(name, this.names) || advice}`)
  }

  /** Where each of the other's labels stands here, if the two have the same ones. */
  positionsOf({ names }: Labels): number[] | undefined {
    if (names.length !== this.names.length) return undefined
    const positions: number[] = []
    for (const name of names) {
      const position = this.find(name)
      if (position === undefined) return undefined
      positions.push(position)
    }
    return positions
  }
}

/**
 * One dimension of an array.
 *
 *     named  its labels were asked for, by `over`, a column's name or a function of a table
 *     file   a whole file's own labels, which the formulas may never mention
 *     slice  a stretch of positions, which meets others by position, and keeps its labels only to name constraints
 *     open   that of a variable with a plain size, which takes on the labels of the first data that it meets
 */
export type Axis =
  | { readonly kind: 'named'; readonly labels: Labels }
  | { readonly kind: 'file'; readonly labels: Labels; readonly warnings: Set<string> }
  | { readonly kind: 'slice'; readonly names: readonly string[]; readonly labels?: undefined }
  | { readonly kind: 'open'; readonly length: number; labels?: Labels }

export function named(axis: Axis | undefined): Axis | undefined {
  return axis?.kind === 'file' ? { kind: 'named', labels: axis.labels } : axis
}

/** The labels by which an axis is indexed. */
export function labelsOf(axis: Axis | undefined): Labels | undefined {
  return axis?.kind === 'open' ? undefined : axis?.labels
}

/** The place, from 0, of the entry that a key picks, if there is one. */
export function positionOf(axis: Axis | undefined, key: Key, length: number): number | undefined {
  const labels = labelsOf(axis)
  if (typeof key === 'string') return labels?.find(key)
  if (labels && labels.numbered.size > 0) return labels.numbered.get(key)
  return Number.isInteger(key) && key >= 1 && key <= length ? key - 1 : undefined
}

/** The axis of a result, when two arrays meet along these. It has the order of the first. */
export function meet(a: Axis | undefined, b: Axis | undefined): Axis | undefined {
  if (!a || !b || a === b) return a ?? b
  if (b.kind === 'slice') return a
  if (a.kind === 'slice') return b
  if (a.kind === 'open') return b.kind === 'open' ? (a.labels ? a : b) : adopt(a, b)
  if (b.kind === 'open') return adopt(b, a)
  if (a.labels.names === b.labels.names || b.labels.positionsOf(a.labels)) return b.kind === 'named' ? named(a) : a
  if (a.labels.areCounted || b.labels.areCounted) return a.labels.areCounted ? b : a
  const { shared, displaced } = overlapOf(a.labels, b.labels)
  const isAlike = shared === a.labels.names.length && shared === b.labels.names.length && !displaced
  if (a.kind === 'named' || b.kind === 'named' || (shared > 0 && !isAlike)) throw mismatch(a.labels, b.labels)
  // Two whole files with no label in common name the same things in different ways.
  if (!isAlike)
    a.warnings.add(`No label is among both ${a.labels.source} and ${b.labels.source}, so they are paired by position.`)
  return a
}

function adopt(open: Axis & { kind: 'open' }, other: Axis & { labels: Labels }): Axis {
  const { labels } = other
  if (labels.names.length !== open.length || labels.areCounted) return open
  open.labels ??= labels.first
  if (open.labels === labels) return other
  if (labels.positionsOf(open.labels)) return { ...other, labels: open.labels }
  const { shared, displaced } = overlapOf(open.labels, labels)
  if (displaced) throw mismatch(open.labels, labels)
  if (other.kind === 'file' && shared > 0 && shared < open.length)
    other.warnings.add(`${mismatch(open.labels, labels).message} They are paired by position.`)
  return open
}

/** How many labels two lists share, in any letter case, and whether one of those stands in different places. */
function overlapOf(a: Labels, b: Labels): { shared: number; displaced: boolean } {
  const places = new Map(a.names.map((name, k) => [name.toLowerCase(), k]))
  const found = b.names.map((name) => a.find(name) ?? places.get(name.toLowerCase()))
  return {
    shared: found.filter((place) => place !== undefined).length,
    displaced: found.some((place, k) => place !== undefined && place !== k),
  }
}

function mismatch(a: Labels, b: Labels): Fault {
  const onlyIn = (one: Labels, other: Labels): string[] => one.names.filter((name) => other.find(name) === undefined)
  const [has, lacks] = onlyIn(a, b).length > 0 ? [a, b] : [b, a]
  const [name] = onlyIn(has, lacks)
  const others = onlyIn(lacks, has)
  const advice =
    others.length > 0 ? ` That has ${quote(others[0])}.` : ' Add it there, or pick the labels wanted, as in a[labels].'
  return new Fault(
    `${quote(name)} is among ${has.source}, but not among ${lacks.source}.${didYouMean(name, others) || advice}`,
  )
}
