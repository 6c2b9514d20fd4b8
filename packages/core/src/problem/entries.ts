import type { Variable } from '../api/problem.js'

/** One dimension of a variable: its labels, or its length. */
export type Axis = NonNullable<Variable['over']>[number]

export function lengthOf(axis: Axis): number {
  return typeof axis === 'number' ? axis : axis.length
}

/** None for a scalar, one for a vector, and two for a matrix. */
export function axesOf({ size, over }: Variable): readonly Axis[] {
  return over ?? (size === undefined ? [] : [size])
}

/** How many entries of x a variable takes. */
export function entryCount(variable: Variable): number {
  return axesOf(variable).reduce<number>((count, axis) => count * lengthOf(axis), 1)
}

/** `w[2]`, `eat[oats]` or `ship[Leeds, North]`. Among several, a label with a comma or a quote stands in quotes. */
export function entryName(name: string, indices: readonly (string | number)[]): string {
  if (indices.length === 0) return name
  const shown = indices.map((index) =>
    indices.length > 1 && typeof index === 'string' && /[,"]/.test(index) ? JSON.stringify(index) : index,
  )
  return `${name}[${shown.join(', ')}]`
}

/** The name of each of a variable's entries, row by row. Positions count from 1, as in problem files. */
export function entryNames(variable: Variable): string[] {
  let entries: (string | number)[][] = [[]]
  for (const axis of axesOf(variable)) {
    const indices = typeof axis === 'number' ? Array.from({ length: axis }, (_, k) => k + 1) : axis
    entries = entries.flatMap((outer) => indices.map((index) => [...outer, index]))
  }
  return entries.map((indices) => entryName(variable.name, indices))
}
