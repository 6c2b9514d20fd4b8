import { InputError, inspect, type PointInput, type Problem, type RunContext, type Surrogate } from '@majorant/core'
import { after } from '@majorant/core/plugin'
import { type BlackBox, blackBoxesOf, type StandIn, standInOf, withStandIns } from './black-box.js'
import { copyList } from './input.js'
import { withRecentValues } from './recent-values.js'

/** The plain function that a constraint consists of, which may return a list. */
export function listCandidate(constraint: Surrogate, lower: Float64Array, upper: Float64Array): BlackBox | undefined {
  const [box, ...others] = blackBoxesOf(constraint, lower, upper)
  return box && !box.outputs && others.length === 0 ? box : undefined
}

export function isNumberList(value: unknown): value is ArrayLike<number> {
  return Array.isArray(value) || ArrayBuffer.isView(value)
}

/** The problem with each constraint replaced by its entries, where `entriesOf` gives some: `g` becomes `g[1]`, `g[2]`. */
export function splitConstraints(
  problem: Problem,
  entriesOf: (constraint: Surrogate, name: string) => Surrogate[] | Surrogate,
): Problem {
  const { constraints = [] } = problem
  if (Array.isArray(constraints))
    return { ...problem, constraints: constraints.flatMap((each, k) => entriesOf(each, `constraints[${k}]`)) }
  const named = Object.entries(constraints).flatMap(([name, constraint]) => {
    const entries = entriesOf(constraint, name)
    return Array.isArray(entries) ? entries.map((entry, i) => [`${name}[${i + 1}]`, entry]) : [[name, entries]]
  })
  return { ...problem, constraints: Object.fromEntries(named) }
}

/** A constraint for each entry of a list. `fallback` answers in a run that has no stand-in. */
export function listEntries(
  constraint: Surrogate,
  length: number,
  fallback?: (run: RunContext) => StandIn,
): Surrogate[] {
  return Array.from({ length }, (_, i) =>
    withStandIns(constraint, (box, run) => {
      const list = standInOf(box, run) ?? fallback?.(run)
      if (!list) return undefined
      const { values, gradient } = list
      return { values: (x) => after(values(x), (all) => [all[i]]), gradient: gradient && ((x) => gradient(x, i)) }
    }),
  )
}

/**
 * The problem with one constraint for each entry of a list that a constraint function returns. To see which do, each is
 * called at the start. That answer serves for the run's own first call, so it costs nothing.
 */
export async function withListsSplit(problem: Problem, start?: PointInput): Promise<Problem> {
  const constraints: Surrogate[] = Object.values(problem?.constraints ?? [])
  if (!constraints.some((constraint) => constraint?.derivativeFree)) return problem
  const { lower, upper, start: first } = inspect(problem, start)
  const probes = new Map<Surrogate, Probe>()
  for (const constraint of constraints) {
    const box = listCandidate(constraint, lower, upper)
    if (box && !probes.has(constraint)) probes.set(constraint, await probe(box, first))
  }
  return splitConstraints(problem, (constraint, name) => {
    const { call, length } = probes.get(constraint) ?? {}
    if (!call) return constraint
    if (length === undefined) {
      const values = (x: Float64Array) => after(call(x), (value) => [value as number])
      return withStandIns(constraint, (box, run) => standInOf(box, run) ?? { values })
    }
    const values = (x: Float64Array) => after(call(x), (value) => readList(value, length, name))
    return listEntries(constraint, length, (run) =>
      run.shared(call, () => ({ values: withRecentValues(values, run.size) })),
    )
  })
}

interface Probe {
  /** Missing unless the function returned a list. */
  readonly length?: number
  readonly call: BlackBox['call']
}

async function probe(box: BlackBox, first: Float64Array): Promise<Probe> {
  const answer = (async () => box.call(first.slice()))()
  const value = await answer.catch(() => undefined)
  let isUsed = false
  return {
    length: isNumberList(value) ? value.length : undefined,
    call(x) {
      if (isUsed || x.some((entry, j) => entry !== first[j])) return box.call(x)
      isUsed = true
      return answer
    },
  }
}

function readList(value: ArrayLike<number> | number, length: number, name: string): Float64Array {
  if (typeof value === 'number' && !Number.isFinite(value)) return new Float64Array(length).fill(value)
  if (isNumberList(value) && value.length === length) return copyList(value, `The list that ${name} returned`)
  const got = isNumberList(value) ? `${value.length} values` : 'no list'
  throw new InputError(`${name} returned ${length} values at the start, and now ${got}. Keep the length the same.`)
}
