import { type Key, positionOf } from '../formula/labels.js'
import type { Scope } from '../formula/scope.js'
import { type Expression, type Loop, namesIn, type Of } from '../formula/syntax.js'
import { axisOf, flat, isItem, notesOf, sizesOf, Texts, type Value, type Vector } from '../formula/values.js'
import type { Scalar } from '../graph/algebra.js'
import { LIMITS } from '../limits.js'
import type { Column } from './column.js'
import { Expansion } from './expansion.js'
import { dataOf, decline, Family, isData, type Sum } from './family.js'
import { shapeOf } from './shape.js'

export interface LoopScope extends Scope {
  repeat(loops: readonly Loop[], body: (keys: readonly Key[]) => void): void
}

/** Index by index, a longer loop would only reach the limit on steps more slowly. */
const MOST_MEMBERS = LIMITS.loopSteps / 4

/** A family with a member for each index of some loops. An operand that it does not know is expanded index by index. */
export class LoopExpansion extends Expansion {
  readonly family: Family
  /** Each counter's values. */
  private readonly keys = new Map<string, readonly Key[]>()
  private readonly numbers = new Map<string, Column>()

  constructor(
    protected override readonly scope: LoopScope,
    private readonly loops: readonly Loop[],
  ) {
    super(scope)
    const lists = loops.map((): Key[] => [])
    scope.repeat(loops, (keys) => {
      for (let k = 0; k < lists.length; k++) lists[k].push(keys[k])
      if (lists[0].length > MOST_MEMBERS) scope.algebra.graph.budget.spend('loopSteps', Infinity)
    })
    for (const [k, { name }] of loops.entries()) {
      this.keys.set(name, lists[k])
      if (lists[k].every((key) => typeof key === 'number'))
        this.numbers.set(name, new Float64Array(lists[k] as number[]))
      else this.numbers.delete(name)
    }
    this.family = new Family(lists[0].length, scope.algebra.graph)
  }

  protected varies(expression: Expression): boolean {
    const names = namesIn(expression)
    return this.loops.some(({ name }) => names.has(name) || names.has(name.normalize('NFKC')))
  }

  protected isCounter(name: string): boolean {
    return this.keys.has(name)
  }

  protected operand(expression: Expression): Sum {
    if (expression.kind === 'name') return this.named(expression) ?? this.oneByOne(expression)
    const isEntry = expression.kind === 'index' && !this.varies(expression.of)
    return (isEntry && this.entries(this.scope.value(expression.of), expression.indices)) || this.oneByOne(expression)
  }

  private named({ name, indices }: Of<'name'>): Sum | undefined {
    const column = this.numbers.get(name)
    if (this.keys.has(name)) return column && indices.length === 0 ? dataOf(column) : undefined
    const value = this.scope.names.get(name)
    return value === undefined ? undefined : this.entries(value, indices)
  }

  /** An array's entries, where each index picks one place along its dimension. */
  private entries(given: Value, indices: readonly Expression[]): Sum | undefined {
    const { table } = notesOf(given)
    const value = table && indices.length === 2 ? table.matrix : given
    const sizes = sizesOf(value)
    if (isItem(value) || value instanceof Texts || sizes.length !== indices.length) return undefined
    const places = new Int32Array(this.family.size)
    for (const [d, index] of indices.entries()) {
      const keys = this.keysOf(index)
      if (!keys || (table && typeof keys[0] === 'string')) return undefined
      if (!addPositions(places, keys, value, d, sizes[d])) return undefined
    }
    return this.entriesAt(flat(value) as Vector, places)
  }

  private keysOf(index: Expression): ArrayLike<Key> | undefined {
    if (index.kind === 'name' && index.indices.length === 0 && this.keys.has(index.name))
      return this.numbers.get(index.name) ?? this.keys.get(index.name)
    if (!['number', 'name', 'sum', 'product', 'power'].includes(index.kind)) return undefined
    if (!this.varies(index)) {
      const key = this.scope.value(index)
      return typeof key === 'number' || typeof key === 'string' ? [key] : undefined
    }
    // An entry of an array may be a label that spells a number, and such a one picks by label.
    const array = index.kind === 'name' ? this.scope.names.get(index.name) : undefined
    if (array !== undefined && (isItem(array) || array instanceof Texts || notesOf(array).table)) return undefined
    const sum = this.sumOf(index)
    return isData(sum) ? sum.constant : undefined
  }

  private oneByOne(expression: Expression): Sum {
    const scalars: Scalar[] = []
    this.scope.repeat(this.loops, () => {
      const scalar = this.scope.scalar(expression)
      if (scalars.push(scalar) === 1 && typeof scalar !== 'number' && shapeOf(scalar.node) === 0) decline()
    })
    return this.gathered(scalars)
  }
}

/** Moves each place along one more dimension. False if a key picks nothing there. */
function addPositions(places: Int32Array, keys: ArrayLike<Key>, value: Value, d: number, length: number): boolean {
  const axis = axisOf(value, d)
  for (let k = 0, mask = keys.length === 1 ? 0 : -1; k < places.length; k++) {
    const position = positionOf(axis, keys[k & mask], length)
    if (position === undefined) return false
    places[k] = places[k] * length + position
  }
  return true
}
