import {
  type Awaitable,
  InputError,
  type Problem,
  type ProblemView,
  type RunContext,
  type Surrogate,
} from '@majorant/core'
import { after, inTurn } from '@majorant/core/plugin'
import {
  idleContext,
  listCandidate,
  listEntries,
  type StandIn,
  splitConstraints,
  withStandIns,
} from '@majorant/surrogates/internal'
import { functionsIn, mapFunctions, type NamedBox, type NamedFunction } from './black-boxes.js'

/** What one call returned: a number or a list for each black box. */
type Returned = readonly (number | readonly number[])[]

/** The objectives as minimised, and the costly constraints: the inequalities and then the equalities. */
export interface Values {
  readonly objectives: number[]
  readonly constraints: number[]
}

/** How a problem's functions follow from its outputs, which are all the numbers that one call returns, in one list. */
export class Composition {
  /** With one constraint for each entry of a list. */
  readonly problem: Problem
  readonly outputNames: string[]
  readonly objectives: NamedFunction[]
  readonly inequalities: NamedFunction[]
  readonly equalities: NamedFunction[]
  readonly values: (x: Float64Array, outputs: Float64Array) => Awaitable<Values>
  private readonly places = new Map<object, { first: number; length: number }>()

  /** The first call that succeeds shows which functions return lists, and how long they are. */
  constructor(
    problem: Problem,
    private readonly view: ProblemView,
    private readonly boxes: readonly NamedBox[],
    first: Returned,
  ) {
    const lists = new Map<object, number>()
    this.outputNames = []
    for (const [b, { key, name, outputs }] of boxes.entries()) {
      const returned = first[b]
      const names = outputs ?? (typeof returned === 'number' ? [name] : returned.map((_, i) => `${name}[${i + 1}]`))
      if (!outputs && typeof returned !== 'number') lists.set(key, returned.length)
      this.places.set(key, { first: this.outputNames.length, length: names.length })
      this.outputNames.push(...names)
    }
    this.problem = splitByLengths(problem, view, boxes, lists)
    const isCostly = ({ surrogate }: NamedFunction): boolean => surrogate.derivativeFree === true
    this.objectives = functionsIn(this.problem, 'objectives')
    this.inequalities = functionsIn(this.problem, 'constraints').filter(isCostly)
    this.equalities = functionsIn(this.problem, 'equalities').filter(isCostly)
    const evaluate = this.evaluator([...this.objectives, ...this.inequalities, ...this.equalities])
    const count = this.objectives.length
    this.values = (x, outputs) =>
      after(evaluate(x, outputs), (all) => ({ objectives: all.slice(0, count), constraints: all.slice(count) }))
  }

  flatten(returned: Returned): Float64Array {
    for (const [b, { key, name }] of this.boxes.entries()) {
      const [length, expected] = [[returned[b] ?? []].flat().length, this.places.get(key)?.length]
      if (length !== expected)
        throw new InputError(`${name} returned ${expected} values, and later ${length}. Keep the length the same.`)
    }
    return Float64Array.from(returned.flat())
  }

  /** The values of some functions at a point, from the outputs there. */
  evaluator(functions: readonly NamedFunction[]): (x: Float64Array, outputs: Float64Array) => Awaitable<number[]> {
    let current: Float64Array
    const standIn = { values: () => current, gradient: () => [] }
    const run = idleContext(this.view.lower, this.view.upper)
    const started = functions.map(({ surrogate }) => this.answeredBy(surrogate, () => standIn).start(run))
    let unfinished: Promise<unknown> | undefined
    const evaluate = (x: Float64Array, outputs: Float64Array): Awaitable<number[]> => {
      if (unfinished) return unfinished.then(() => evaluate(x, outputs))
      current = outputs
      // Surrogates may remember a point by its identity, and the same point comes again with other outputs.
      const point = x.slice()
      const values = inTurn(started, (f) => f.value(point))
      const finish = (): void => {
        unfinished = undefined
      }
      if (values instanceof Promise) unfinished = values.then(finish, finish)
      return values
    }
    return evaluate
  }

  /** The whole problem, with its outputs taken from a stand-in. */
  problemAnsweredBy(standIn: (run: RunContext) => StandIn): Problem {
    return mapFunctions(this.problem, (surrogate) => this.answeredBy(surrogate, standIn))
  }

  answeredBy(surrogate: Surrogate, standIn: (run: RunContext) => StandIn): Surrogate {
    if (!surrogate.derivativeFree) return surrogate
    return withStandIns(surrogate, ({ key }, run) => {
      const { values, gradient } = standIn(run)
      const { first, length } = this.places.get(key) as { first: number; length: number }
      const isAll = length === this.outputNames.length
      return {
        values: isAll
          ? values
          : (x) => after(values(x), (all) => (all as Float64Array).subarray(first, first + length)),
        gradient: gradient && ((x, output) => gradient(x, first + output)),
      }
    })
  }
}

/** The problem with one constraint for each entry of the lists, whose lengths a call has shown. */
function splitByLengths(
  problem: Problem,
  { lower, upper }: ProblemView,
  boxes: readonly NamedBox[],
  lists: ReadonlyMap<object, number>,
): Problem {
  const constraints = functionsIn(problem, 'constraints')
  for (const { key, name } of boxes) {
    const own = constraints.find((constraint) => constraint.name === name)
    if (lists.has(key) && !(own && listCandidate(own.surrogate, lower, upper)))
      throw new InputError(`${name} must return a number, but returned a list. For several values, use simulation.`)
  }
  return splitConstraints(problem, (constraint) => {
    const box = listCandidate(constraint, lower, upper)
    const length = box && lists.get(box.key)
    return length === undefined ? constraint : listEntries(constraint, length)
  })
}
