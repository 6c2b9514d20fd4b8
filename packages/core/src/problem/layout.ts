import { InputError } from '../api/errors.js'
import type { LabelledPoint, NamedPoint, PointInput, Variable } from '../api/problem.js'
import { type Axis, axesOf, entryCount, entryName, entryNames, lengthOf } from './entries.js'
import { isList, readFiniteNumbers, requireKnownKeys } from './validation.js'
import { checkVariables, isDiscrete } from './variables.js'

const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !isList(value)

/** Converts between the flat vector x and the user's named variables. */
export class Layout {
  constructor(
    readonly size: number,
    readonly variables?: readonly Variable[],
  ) {}

  static ofVariables(variables: readonly Variable[]): Layout {
    checkVariables(variables)
    return new Layout(
      variables.reduce((size, variable) => size + entryCount(variable), 0),
      variables,
    )
  }

  /** The first variable that takes only certain values, if there is one. */
  get firstDiscrete(): Variable | undefined {
    return this.variables?.find(isDiscrete)
  }

  /** Writes the entries that a point gives into x, and leaves the others. */
  fill(x: Float64Array, point: PointInput, what: string): Float64Array {
    if (!isMapping(point)) {
      x.set(readFiniteNumbers(point, this.size, what))
      return x
    }
    const names = this.named.map(({ name }) => name)
    requireKnownKeys(point, names, 'variable')
    let offset = 0
    for (const variable of this.named) {
      const { name } = variable
      const entries = x.subarray(offset, offset + entryCount(variable))
      if (Object.hasOwn(point, name)) fillEntries(entries, axesOf(variable), point[name], { what, name, indices: [] })
      offset += entries.length
    }
    return x
  }

  present(x: Float64Array): number[] | NamedPoint {
    let next = 0
    const take = ([axis, ...inner]: readonly Axis[]): LabelledPoint[string] => {
      // Adding 0 turns −0 into 0, which JSON would do too.
      if (axis === undefined) return x[next++] + 0
      const entries: LabelledPoint[string][] = []
      for (let left = lengthOf(axis); left > 0; left--) entries.push(inner.length > 0 ? take(inner) : x[next++] + 0)
      return typeof axis === 'number' ? entries : Object.fromEntries(axis.map((label, k) => [label, entries[k]]))
    }
    if (!this.variables) return take([x.length]) as number[]
    return Object.fromEntries(this.variables.map((variable) => [variable.name, take(axesOf(variable))])) as NamedPoint
  }

  /** One name for each entry of x. */
  names(): string[] {
    return this.named.flatMap(entryNames)
  }

  private get named(): readonly Variable[] {
    return this.variables ?? [{ name: 'x', size: this.size }]
  }
}

/** For messages: which entries of which variable, in what input. */
interface Where {
  readonly what: string
  readonly name: string
  readonly indices: readonly (string | number)[]
}

/** Entries come by label, as a list of rows, as one flat list, or as one number for all. */
function fillEntries(entries: Float64Array, [axis, ...inner]: readonly Axis[], given: unknown, where: Where): void {
  if (given === undefined) return
  const name = entryName(where.name, where.indices)
  const fillPart = (k: number, index: string | number, part: unknown): void => {
    const length = entries.length / lengthOf(axis)
    const indices = [...where.indices, index]
    fillEntries(entries.subarray(k * length, (k + 1) * length), inner, part, { ...where, indices })
  }
  if (typeof axis === 'object' && isMapping(given) && !(given instanceof Map)) {
    const positions = new Map(axis.map((label, k) => [label, k]))
    for (const [label, part] of Object.entries(given)) {
      if (!positions.has(label)) requireKnownKeys({ [label]: part }, axis, `label of ${name}:`)
      fillPart(positions.get(label) as number, label, part)
    }
  } else if (inner.length > 0 && Array.isArray(given) && given.some((row) => typeof row === 'object')) {
    if (given.length !== lengthOf(axis))
      throw new InputError(`${where.what} for ${name} has ${given.length} rows, but there must be ${lengthOf(axis)}.`)
    for (const [k, row] of given.entries()) fillPart(k, typeof axis === 'number' ? k + 1 : axis[k], row)
  } else entries.set(readFiniteNumbers(given, entries.length, `${where.what} for ${name}`))
}
