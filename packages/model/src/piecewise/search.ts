import {
  InputError,
  type Iterate,
  inspect,
  type Problem,
  type ProblemView,
  type Result,
  type SolveOptions,
  type Status,
  solve,
} from '@majorant/core'
import { now, OUTER_LOOP } from '@majorant/core/internal'
import { Fault } from '../fault.js'
import { type Jumps, keyOf, type Sides } from './jumps.js'
import { Neighbours } from './neighbours.js'
import { Piece } from './piece.js'
import { Ranking } from './ranking.js'
import { atPoint, type Finding, UNKNOWN, type Verdict, withoutPoint } from './verdict.js'

/** Round-off can leave an answer just across a border. Then its piece is solved again, with the next margins. */
const MARGINS = [
  [0, 1e-9],
  [1e-12, 1e-8],
  [1e-9, 1e-7],
] as const
const FEASIBLE = 1e-8
const LIMITS: readonly Status[] = ['time-limit', 'evaluation-limit', 'aborted']
const JUST_PAST =
  'The point lies just past a jump, on the side that leaves the border out. With <= or >= it could lie on it.'

/** The end of one piece's solve, with the values of the whole problem there. */
interface Outcome extends Finding {
  readonly result: Result
  readonly sides: Sides
  readonly x: Float64Array
  readonly objectives: Float64Array
  readonly maxViolation: number
  readonly isFeasible: boolean
}

/** Solves a problem whose functions jump, by solving the continuous pieces between the jumps. */
export function solveByPieces(jumps: Jumps, problem: Problem, options: SolveOptions): Promise<Result> {
  return new Search(jumps, { ...problem, [OUTER_LOOP]: undefined } as Problem, options ?? {}).run()
}

class Search {
  private readonly view: ProblemView
  private readonly neighbours: Neighbours
  private readonly ranking: Ranking
  private readonly began = now()
  private readonly work = { evaluations: 0, subproblems: 0, qpSolves: 0 }
  /** The pieces that were solved from the best point, or gave it. */
  private tried = new Map<string, Finding>()
  private readonly moves: Iterate[] = []
  private first!: Outcome
  private best!: Outcome
  private limit?: Pick<Result, 'status' | 'message'>

  constructor(
    private readonly jumps: Jumps,
    private readonly problem: Problem,
    private readonly options: SolveOptions,
  ) {
    this.view = inspect(problem, options.start)
    this.neighbours = new Neighbours(problem, jumps)
    this.ranking = new Ranking(this.view, options)
  }

  async run(): Promise<Result> {
    const { neighbours, view } = this
    const sides = neighbours.at(view.start)
    try {
      this.first = this.best = await this.solveOn(sides, this.options)
    } catch (error) {
      throw error instanceof Fault ? new InputError(`At the start: ${error.message}`) : error
    }
    this.tried.set(keyOf(sides), this.first)

    const all = neighbours.all(view.start)
    const findings: Finding[] = []
    for (const piece of all ?? []) findings.push(piece === all?.[0] ? this.first : await this.attempt(piece))
    for (let before: Outcome | undefined; before !== this.best && !this.isOver; ) {
      before = this.best
      for (const test of all ? [] : neighbours.flips(before.x)) await this.attempt(neighbours.at(this.best.x, test))
      if (before !== this.best || !before.isFeasible) continue
      for (const piece of neighbours.touching(before.x) ?? []) if (before === this.best) await this.attempt(piece)
    }
    return this.report(all && findings)
  }

  private get isOver(): boolean {
    return this.limit !== undefined || this.best.result.status === 'unbounded'
  }

  /** Solves a piece from the best point, and moves there if that is better. */
  private async attempt(sides: Sides): Promise<Finding> {
    const key = keyOf(sides)
    if (!this.tried.has(key)) this.limit ??= this.limitReached()
    if (this.isOver || this.tried.has(key)) return this.tried.get(key) ?? UNKNOWN
    const { best, options } = this
    const aim = best.isFeasible && !options.plain ? this.ranking.toBeat(best.objectives) : {}
    const quiet = { ...options, ...aim, start: best.x, onIteration: undefined, trace: false }
    const found = await this.solveOn(sides, quiet).catch((error): Finding => {
      // The formulas have no value anywhere on this piece, as when it divides by 0, or none where it would start.
      if (error instanceof Fault) return { isSettled: true, isConvex: true, conflict: [] }
      if (error instanceof InputError) return UNKNOWN
      throw error
    })
    if ('result' in found && this.beats(found as Outcome, best)) await this.moveTo(found as Outcome)
    this.tried.set(key, found)
    return found
  }

  private limitReached(): Search['limit'] {
    const { signal, maxSeconds = Infinity, maxEvaluations = Infinity } = this.options
    const stop = (status: Status, cause: string): Search['limit'] => ({
      status,
      message: `${cause} before all the pieces between the jumps were tried.`,
    })
    if (signal?.aborted) return stop('aborted', 'The run was stopped')
    if (this.work.evaluations >= maxEvaluations) return stop('evaluation-limit', 'The evaluations ran out')
    return now() - this.began >= maxSeconds ? stop('time-limit', 'The time ran out') : undefined
  }

  private beats(outcome: Outcome, best: Outcome): boolean {
    if (outcome.isFeasible !== best.isFeasible) return outcome.isFeasible
    if (!outcome.isFeasible) return outcome.maxViolation < 0.999 * best.maxViolation
    const order = this.ranking.compare(outcome.objectives, best.objectives)
    return order < 0 || (order === 0 && outcome.isSettled && !best.isSettled)
  }

  private async moveTo(outcome: Outcome): Promise<void> {
    this.best = outcome
    this.tried = new Map()
    if (!outcome.isFeasible) return
    const { x, objectives, maxViolation } = outcome.result
    const iteration = this.first.result.iterations + this.moves.length + 1
    this.moves.push({ iteration, x, objectives, maxViolation, modelDecrease: 0 })
    await this.options.onIteration?.(this.moves[this.moves.length - 1])
  }

  private async solveOn(sides: Sides, options: SolveOptions, attempt = 0): Promise<Outcome> {
    const { jumps, view, work } = this
    const { maxSeconds, maxEvaluations } = options
    const piece = new Piece(this.problem, jumps, sides, MARGINS[attempt])
    const isFirst = work.evaluations === 0
    const left = {
      maxSeconds: maxSeconds && Math.max(0, maxSeconds - (now() - this.began)),
      maxEvaluations: maxEvaluations && Math.max(0, maxEvaluations - work.evaluations),
    }
    const result = piece.withoutBorders(await solve(piece.problem, isFirst ? options : { ...options, ...left }))
    for (const key of ['evaluations', 'subproblems', 'qpSolves'] as const) work[key] += result[key]
    if (LIMITS.includes(result.status)) this.limit = result

    const x = view.flatten(result.x)
    const isInside = [...sides].every(([test, isLow]) => jumps.valueAt(test, x) <= 0 === isLow)
    const isMet = result.status === 'converged' || (result.status !== 'infeasible' && result.maxViolation <= FEASIBLE)
    if (isMet && !isInside && !this.limit && attempt + 1 < MARGINS.length) {
      const again = await this.solveOn(sides, { ...options, onIteration: undefined }, attempt + 1)
      return isFirst ? { ...again, result: { ...again.result, initialObjectives: result.initialObjectives } } : again
    }
    const isSettled = result.status === 'infeasible' || (result.status === 'converged' && isInside)
    const conflict = result.status === 'infeasible' ? (result.conflict ?? []) : undefined
    const values = isInside
      ? { objectives: this.minimised(result), maxViolation: result.maxViolation }
      : await view.evaluate(x)
    return { result, sides, x, ...values, isFeasible: isMet && isInside, isSettled, isConvex: piece.isConvex, conflict }
  }

  private minimised({ objectives }: Result): Float64Array {
    const { objectiveNames, signs } = this.view
    return Float64Array.from(
      signs,
      (sign, i) => sign * (Array.isArray(objectives) ? objectives[i] : objectives[objectiveNames[i]]),
    )
  }

  private report(all: readonly Finding[] | undefined): Result {
    const { best, first, moves, options, view } = this
    const { conflict, ...result } = best.result
    const verdict = this.verdict(all)
    const isJustPast = this.neighbours.borders(best.x).some((test) => !best.sides.get(test))
    return {
      ...result,
      ...this.work,
      ...verdict,
      objectives: view.nameObjectives(best.objectives),
      maxViolation: best.maxViolation,
      initialObjectives: first.result.initialObjectives,
      stationarity: verdict.status === result.status ? result.stationarity : 1,
      warnings: verdict.status === 'converged' && isJustPast ? [...result.warnings, JUST_PAST] : result.warnings,
      iterations: first.result.iterations + moves.length,
      feasibilitySteps: first.result.feasibilitySteps,
      seconds: now() - this.began,
      ...(options.trace && { trace: [...(first.result.trace ?? []), ...moves] }),
    }
  }

  private verdict(all: readonly Finding[] | undefined): Verdict {
    const { result, isFeasible, x } = this.best
    const { status, message } = this.limit ?? result
    if (this.isOver || (isFeasible && status !== 'converged')) return { status, message, optimality: 'none' }
    if (!isFeasible) return withoutPoint(all)
    return atPoint(
      result,
      this.neighbours.touching(x)?.map((piece) => this.tried.get(keyOf(piece)) ?? UNKNOWN),
      all,
    )
  }
}
