import { Fault } from '../fault.js'
import type { Algebra } from '../graph/algebra.js'
import { aligned } from './arrays.js'
import { type Axis, type Key, Labels } from './labels.js'
import type { Loops } from './loops.js'
import type { Scope } from './scope.js'
import type { Of } from './syntax.js'
import { type ArrayValue, arrayOf, entriesOf, isItem, shapeOf, type Value } from './values.js'

/** `[a, b, c]`, or `[formula for ...]`. One loop over labels gives its entries those labels. */
export function listOf(scope: Scope, runner: Loops, { args, loops }: Of<'list'>): ArrayValue {
  if (loops.length === 0)
    return stacked(
      scope.algebra,
      args.map((arg) => scope.value(arg)),
    )
  if (args.length > 1) throw new Fault('A loop takes one formula. For a list of rows, write [[a, b] for ...].')
  const entries: Value[] = []
  const keys: Key[] = []
  let all: Labels | undefined
  runner.repeat(loops, ([key]) => {
    all = scope.counters.at(-1)?.members.labels
    keys.push(key)
    entries.push(scope.value(args[0]))
  })
  if (loops.length > 1 || !all) return stacked(scope.algebra, entries)
  const labels =
    keys.length === all.names.length
      ? all
      : new Labels(keys as string[], `those picked from ${all.source}`, all.areNumbers)
  return stacked(scope.algebra, entries, { kind: 'named', labels })
}

/** Items as a vector, or arrays of one shape as the rows of a larger one. */
export function stacked(algebra: Algebra, entries: readonly Value[], axis?: Axis): ArrayValue {
  if (entries.every(isItem)) return arrayOf([entries.length], [...entries], { axes: [axis] })
  const odd = entries.find(isItem)
  if (odd !== undefined)
    throw new Fault(
      `A list holds numbers or rows, but this mixes ${shapeOf(odd)} with ${shapeOf(entries.find((entry) => !isItem(entry)) ?? 0)}.`,
    )
  const { operands, sizes, axes } = aligned(algebra, entries)
  return arrayOf(
    [entries.length, ...sizes],
    operands.flatMap((row) => entriesOf(algebra, row)),
    { axes: [axis, ...axes] },
  )
}
