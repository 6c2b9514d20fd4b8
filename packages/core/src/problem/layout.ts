import { InputError } from '../api/errors.js'
import type { NamedPoint, PointInput, Variable } from '../api/problem.js'
import { describeValue, isList, readFiniteNumbers, requireKnownKeys } from './validation.js'

/** Converts between the flat vector x and the user's named variables. */
export class Layout {
  constructor(
    readonly size: number,
    private readonly variables?: readonly Variable[],
  ) {}

  static ofVariables(variables: readonly Variable[]): Layout {
    if (!Array.isArray(variables)) throw new InputError("variables must be a list, such as [{ name: 'w', size: 3 }].")
    const names = new Set<string>()
    let total = 0
    for (const variable of variables) {
      const { name, size = 1 } = variable ?? {}
      if (typeof name !== 'string' || names.has(name)) {
        throw new InputError(`Each variable needs a name of its own, but one is ${describeValue(name)}.`)
      }
      const stray = Object.keys(variable).find((key) => key !== 'name' && key !== 'size')
      if (stray)
        throw new InputError(
          `The variable ${name} has '${stray}', but takes only a name and a size. Give bounds as the problem's lower and upper, and a start as its start.`,
        )
      if (!Number.isInteger(size) || size < 1)
        throw new InputError(`The size of ${name} must be a whole number of at least 1.`)
      names.add(name)
      total += size
    }
    return new Layout(total, variables)
  }

  /** Writes the entries that a point gives into x, and leaves the others. */
  fill(x: Float64Array, point: PointInput, what: string): Float64Array {
    if (isList(point) || typeof point !== 'object' || point === null) {
      x.set(readFiniteNumbers(point, this.size, what))
      return x
    }
    const variables = this.variables ?? [{ name: 'x', size: this.size }]
    const names = variables.map(({ name }) => name)
    requireKnownKeys(point, names, 'variable')
    let offset = 0
    for (const { name, size = 1 } of variables) {
      const entries = Object.hasOwn(point, name) ? (point as Record<string, unknown>)[name] : undefined
      if (entries !== undefined) x.set(readFiniteNumbers(entries, size, `${what} for ${name}`), offset)
      offset += size
    }
    return x
  }

  present(x: Float64Array): number[] | NamedPoint {
    // Adding 0 turns −0 into 0, which JSON would do too.
    const entries = (from: number, count: number): number[] => {
      const list: number[] = []
      for (let j = from; j < from + count; j++) list.push(x[j] + 0)
      return list
    }
    if (!this.variables) return entries(0, x.length)
    let offset = 0
    return Object.fromEntries(
      this.variables.map(({ name, size }) => {
        const values = entries(offset, size ?? 1)
        offset += values.length
        return [name, size === undefined ? values[0] : values]
      }),
    )
  }

  /** One name for each entry of x, counting from 1 as problem files do. */
  names(): string[] {
    return (this.variables ?? [{ name: 'x', size: this.size }]).flatMap(({ name, size }) =>
      size === undefined ? [name] : Array.from({ length: size }, (_, j) => `${name}[${j + 1}]`),
    )
  }
}
