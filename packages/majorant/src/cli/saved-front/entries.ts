// Between a point's `x` and its columns, for a saved front whose problem is not at hand.
import { entryName } from '@majorant/core/internal'

type Nested = number | Nested[] | { [label: string]: Nested }

/** Each number in `x` under its heading, such as `w[2]` or `ship[Leeds, North]`. */
export function entriesOf(x: unknown): Map<string, unknown> {
  const entries = new Map<string, unknown>()
  function visit(value: unknown, name: string, indices: (string | number)[]): void {
    if (typeof value !== 'object' || value === null) entries.set(entryName(name, indices), value)
    else if (Array.isArray(value)) for (const [k, inner] of value.entries()) visit(inner, name, [...indices, k + 1])
    else for (const [label, inner] of Object.entries(value)) visit(inner, name, [...indices, label])
  }
  for (const [name, value] of Object.entries(Array.isArray(x) ? { x } : Object(x))) visit(value, name, [])
  return entries
}

/** The `x` that has these values under these headings. */
export function pointFrom(headings: readonly string[], values: readonly number[]): Record<string, Nested> {
  const parts = headings.map((heading, j): [string, [string | undefined, number]] => {
    const [, name = heading, index] = /^([^[]+)\[(.*)\]$/s.exec(heading) ?? []
    return [name, [index, values[j]]]
  })
  return Object.fromEntries(grouped(parts).map(([name, entries]) => [name, variableFrom(entries)]))
}

function variableFrom(entries: [string | undefined, number][]): Nested {
  if (entries[0][0] === undefined) return entries[0][1]
  const pairs = entries.map(([index = '']) =>
    /^("(?:[^"\\]|\\["\\nrt])*"|[^,"]*), ("(?:[^"\\]|\\["\\nrt])*"|[^,"]*)$/.exec(index),
  )
  if (pairs.every((pair) => pair !== null)) {
    const label = (text: string): string => (text.startsWith('"') ? JSON.parse(text) : text)
    const rows = grouped(pairs.map(([, i, j], k): [string, [string, number]] => [label(i), [label(j), entries[k][1]]]))
    // Labels such as "York, UK" look like two indices, but they fill no grid.
    const [first, ...others] = rows.map(([, row]) => JSON.stringify(row.map(([column]) => column)))
    if (others.every((columns) => columns === first)) return axisFrom(rows.map(([i, row]) => [i, axisFrom(row)]))
  }
  return axisFrom(entries as [string, number][])
}

function axisFrom(entries: [string, Nested][]): Nested {
  const isCounted = entries.every(([index], k) => index === String(k + 1))
  return isCounted ? entries.map(([, value]) => value) : Object.fromEntries(entries)
}

function grouped<T>(entries: readonly [string, T][]): [string, T[]][] {
  const groups = new Map<string, T[]>()
  for (const [key, value] of entries) (groups.get(key) ?? groups.set(key, []).get(key))?.push(value)
  return [...groups]
}
