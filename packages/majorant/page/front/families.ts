import { groups, sum } from 'd3-array'
import type { Design } from '../../src/report/data.js'
import { rangeOf } from '../charts/ticks.js'

export type Drawing = 'lines' | 'stack' | 'curves'

/** The entries of one vector or matrix variable. */
export interface Family {
  readonly name: string
  /** Each entry's place in x, and what stands between its brackets. */
  readonly entries: { readonly index: number; readonly label: string }[]
  /** The ways in which it can be drawn, the likeliest first. */
  readonly drawings: Drawing[]
}

/** Up to this many entries are few enough for a chart each. */
export const FEW = 12

/** `ship[a,b]` is the entry `a,b` of `ship`. A scalar has no label. */
export function splitName(name: string): { family: string; label?: string } {
  const [, family = name, label] = /^([^[]+)\[(.*)\]$/s.exec(name) ?? []
  return { family, label }
}

export function familiesOf(
  names: readonly string[],
  designs: readonly Design[],
): { scalars: number[]; families: Family[] } {
  const entries = names.map((name, index) => ({ index, ...splitName(name) }))
  const indexed = entries.flatMap(({ label, ...entry }) => (label === undefined ? [] : { ...entry, label }))
  return {
    scalars: entries.filter(({ label }) => label === undefined).map(({ index }) => index),
    families: groups(indexed, ({ family }) => family)
      .flatMap(([name, members]) => trajectoriesOf(name, members))
      .map(([name, members]) => ({ name, entries: members, drawings: drawingsOf(members, designs) })),
  }
}

/** A long thin matrix, such as a few states at many times, is one trajectory for each of its long lines. */
function trajectoriesOf(name: string, entries: Family['entries']): [string, Family['entries']][] {
  const cells = entries.map(({ index, label }) => ({ index, place: indicesOf(label) }))
  if (cells.every(({ place }) => place.length === 2)) {
    for (const long of [0, 1]) {
      const lines = groups(cells, ({ place }) => place[1 - long])
      if (
        lines.length <= FEW / 2 &&
        cells.length > FEW * lines.length &&
        cells.every(({ place }) => isNumber(place[long]))
      )
        return lines.map(([, line]) => [
          `${name}[${line[0].place.with(long, ':').join(', ')}]`,
          line.map(({ index, place }) => ({ index, label: place[long] })),
        ])
    }
  }
  return [[name, entries]]
}

function drawingsOf(entries: Family['entries'], designs: readonly Design[]): Drawing[] {
  const others: Drawing[] = entries.length > FEW ? ['curves', 'lines'] : ['lines', 'curves']
  const [least, most] = rangeOf(designs.map(({ x }) => sum(entries, ({ index }) => x[index])))
  const roundOff = 1e-6 * most
  if (!(most > 0) || designs.some(({ x }) => entries.some(({ index }) => x[index] < -roundOff))) return others
  const hasNames = entries.some(({ label }) => !indicesOf(label).every(isNumber))
  const areShares = most - least <= roundOff || Math.abs(most - 1) <= roundOff
  return entries.length > 1 && (hasNames || areShares) ? ['stack', ...others] : [...others, 'stack']
}

export function isNumber(label: string): boolean {
  return /^\s*-?\d+(\.\d+)?$/.test(label)
}

/** Among several indices, one that holds a comma is in quotes. */
function indicesOf(label: string): string[] {
  return label.match(/"(?:[^"\\]|\\.)*"|[^,\s][^,]*/g) ?? ['']
}
