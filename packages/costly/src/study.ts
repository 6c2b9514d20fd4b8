import { EvaluationError, InputError, inspect, type PointInput, type Problem, type ProblemView } from '@majorant/core'
import { allowedValues } from '@majorant/discrete'
import { Dispatcher } from './calls/dispatcher.js'
import { causes, localCaller } from './calls/local-caller.js'
import { problemSignature } from './calls/signature.js'
import { blackBoxesIn, freeVariables, MOST_VARIABLES, type NamedBox } from './problem/black-boxes.js'
import { Composition, type Values } from './problem/composition.js'
import { ExactConstraints } from './problem/exact-constraints.js'
import { Space } from './problem/space.js'
import { Random } from './random.js'
import type { Settings } from './settings.js'
import type { Caller, CallResult } from './types.js'

export interface Site {
  readonly x: Float64Array
  /** x in unit coordinates. */
  readonly u: Float64Array
}

/** A point at which a call succeeded. */
export interface Design extends Site, Values {
  readonly outputs: Float64Array
  readonly isFeasible: boolean
  readonly maxViolation: number
}

export interface Failure extends Site {
  readonly error: string
  readonly cause?: unknown
}

export type Outcome = Design | Failure

export const isDesign = (outcome: Outcome | undefined): outcome is Design =>
  outcome !== undefined && 'outputs' in outcome
export const isFailure = (outcome: Outcome): outcome is Failure => 'error' in outcome

/** No call lands exactly on a costly equality. */
const EQUALITY_TOLERANCE = 1e-6
/** After this many batches without a point from the journal, its run is taken to have gone another way. */
const MOST_MISSED_BATCHES = 2

/** One costly run: its problem, and every point that it has paid for. */
export class Study {
  /** In the order in which the calls were asked for, whichever ended first. */
  readonly outcomes: Outcome[] = []
  /** Sentences on what was seen in the functions, one of each kind. */
  readonly findings = new Map<'rounding' | 'noise' | 'steps' | 'kinks' | 'smoothing', string>()
  readonly random: Random
  private readonly asked = new Map<string, Promise<Outcome | undefined>>()
  private latest: Promise<unknown> = Promise.resolve()
  private composed?: Composition
  private missedBatches = 0

  private constructor(
    readonly problem: Problem,
    readonly settings: Settings,
    readonly view: ProblemView,
    readonly space: Space,
    readonly exact: ExactConstraints,
    readonly dispatcher: Dispatcher,
    private readonly boxes: readonly NamedBox[],
  ) {
    this.random = new Random(settings.seed)
  }

  /** Runs `work` on a new study. However that ends, no call is left running and the journal is closed. */
  static async run<T>(
    problem: Problem,
    settings: Settings,
    start: PointInput | undefined,
    work: (study: Study) => Promise<T>,
  ): Promise<T> {
    const { executor, simulator, journal } = settings
    const view = inspect(problem, start)
    const boxes = blackBoxesIn(problem, view)
    const caller = executor?.call ? (executor as Caller) : localCaller(problem, { simulator, start })
    requireCostly(boxes, view)
    const space = new Space(view, allowedValues(problem))
    const exact = await ExactConstraints.of(problem, space)
    const dispatcher = new Dispatcher(
      settings,
      caller,
      (await journal?.open(await problemSignature(problem, start))) ?? [],
    )
    try {
      return await work(new Study(problem, settings, view, space, exact, dispatcher, boxes))
    } finally {
      dispatcher.giveUp()
      await journal?.close()
    }
  }

  /** Known once a call has succeeded. */
  get composition(): Composition {
    return this.composed as Composition
  }

  get designs(): Design[] {
    return this.outcomes.filter(isDesign)
  }

  /** Those of the first so many outcomes. */
  designsAmong(count: number): Design[] {
    return this.outcomes.slice(0, Math.max(0, count)).filter(isDesign)
  }

  /** Whether no more calls can be made. */
  get isOver(): boolean {
    return this.dispatcher.interruption !== undefined || this.dispatcher.left <= 0
  }

  isKnown(x: Float64Array): boolean {
    return this.asked.has(x.join())
  }

  /** The outcome at a point that meets the exact constraints. It is undefined when the budgets allow no call. */
  call(x: Float64Array): Promise<Outcome | undefined> {
    const key = x.join()
    const known = this.asked.get(key)
    if (known) return known
    const outcome = Promise.all([this.dispatcher.call(x), this.latest]).then(
      ([result]) => result && this.record(x, result),
    )
    // An error reaches whoever awaits this call or a later one.
    outcome.catch(() => {})
    this.latest = outcome
    this.asked.set(key, outcome)
    return outcome
  }

  /** The outcome at x, or if that breaks an exact constraint, at a near point that does not. */
  async callNear(x: Float64Array): Promise<Outcome | undefined> {
    const near = this.space.nearest(x)
    const allowed = this.exact.isEmpty ? near : await this.exact.project(near)
    return allowed && this.call(allowed)
  }

  /** The calls at several points, at once. Those that the budgets prevent are left out. */
  async callAll(points: readonly Float64Array[]): Promise<Outcome[]> {
    return (await Promise.all(points.map((x) => this.call(x)))).filter((outcome) => outcome !== undefined)
  }

  /** Like `callAll`. When a journal's run had another seed or batch, its calls join in here. */
  callBatch(points: readonly Float64Array[]): Promise<Outcome[]> {
    const { dispatcher } = this
    this.missedBatches = points.some((x) => dispatcher.isJournalled(x)) ? 0 : this.missedBatches + 1
    const inherited = this.missedBatches >= MOST_MISSED_BATCHES ? dispatcher.unreadPoints : []
    return this.callAll([...inherited, ...points])
  }

  /** Takes in all that is left of the journal, and waits for every call. */
  async settle(): Promise<void> {
    await this.callAll(this.dispatcher.unreadPoints)
    await this.latest
  }

  /** Puts the outcomes from `first` on in an order that does not depend on which job asked for them first. */
  async sortFrom(first: number): Promise<void> {
    await this.latest
    const keyed = this.outcomes.slice(first).map((outcome) => ({ outcome, key: outcome.x.join() }))
    for (const [k, { outcome }] of keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).entries())
      this.outcomes[first + k] = outcome
  }

  /** Throws if there have been calls, and all have failed. */
  requireSuccess(): void {
    const [first] = this.outcomes
    if (!first || !isFailure(first) || this.outcomes.some(isDesign)) return
    const error = new EvaluationError(this.boxes[0].name, first.x, first.cause ?? new Error(first.error))
    const calls = this.outcomes.length === 1 ? 'The first call' : `All of the first ${this.outcomes.length} calls`
    error.message = `${calls} failed. At x = ${JSON.stringify(this.view.nameVariables(first.x))}: ${first.error}`
    throw error
  }

  private async record(x: Float64Array, result: CallResult): Promise<Outcome> {
    const site = { x, u: this.space.toUnit(x) }
    const outcome =
      'error' in result
        ? { ...site, error: result.error, cause: causes.get(result) }
        : await this.assess(site, result.outputs)
    this.outcomes.push(outcome)
    return outcome
  }

  private async assess(site: Site, returned: (number | number[])[]): Promise<Outcome> {
    if (returned.length !== this.boxes.length)
      throw new InputError(
        `A call from the journal or a worker has ${returned.length} results, but there must be ${this.boxes.length}.`,
      )
    this.composed ??= new Composition(this.problem, this.view, this.boxes, returned)
    const { composed } = this
    const outputs = composed.flatten(returned)
    const values = await composed.values(site.x, outputs)
    const broken = [...values.objectives, ...values.constraints].findIndex((value) => !Number.isFinite(value))
    if (broken >= 0) {
      const { name } = [...composed.objectives, ...composed.inequalities, ...composed.equalities][broken]
      return { ...site, error: `${name} is not finite.` }
    }
    const count = composed.inequalities.length
    const excesses = values.constraints.map((value, k) => (k < count ? value : Math.abs(value)))
    return {
      ...site,
      ...values,
      outputs,
      isFeasible: excesses.every((excess, k) => excess <= (k < count ? 0 : EQUALITY_TOLERANCE)),
      maxViolation: Math.max(await this.exact.violation(site.x), ...excesses),
    }
  }
}

function requireCostly(boxes: readonly NamedBox[], view: ProblemView): void {
  const count = freeVariables(view).length
  if (boxes.length === 0)
    throw new InputError(
      'A batch, a journal and a time limit for calls are for functions without derivatives, and this problem has none.',
    )
  if (count === 0) throw new InputError('Every variable is fixed by its bounds, so there is nothing to search.')
  if (count > MOST_VARIABLES)
    throw new InputError(`The problem has ${count} free variables; the limit for a costly run is ${MOST_VARIABLES}.`)
}
