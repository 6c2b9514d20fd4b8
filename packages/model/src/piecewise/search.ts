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
import { count, Fault } from '../fault.js'
import { type Jumps, keyOf, type Sides } from './jumps.js'
import { Neighbours } from './neighbours.js'
import { Piece } from './piece.js'
import { Ranking } from './ranking.js'

/** Round-off can leave an answer just across a border. Then its piece is solved again, with the next margins. */
const MARGINS = [
  [0, 1e-9],
  [1e-12, 1e-8],
  [1e-9, 1e-7],
] as const
const FEASIBLE = 1e-8
const LIMITS: readonly Status[] = ['time-limit', 'evaluation-limit', 'aborted']

/** The end of one piece's solve, with the values of the whole problem there. */
interface Outcome {
  readonly result: Result
  readonly sides: Sides
  readonly x: Float64Array
  readonly objectives: Float64Array
  readonly maxViolation: number
  readonly isFeasible: boolean
  /** Nothing in the piece is left to find from where it started. */
  readonly isSettled: boolean
  /** The piece is convex, so that its verdict holds for all of it. */
  readonly isConvex: boolean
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
  /** The pieces that were solved from the best point, or gave it. Nothing stands for one with no point at all. */
  private tried = new Map<string, Outcome | undefined>()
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
    const everyOutcome: (Outcome | undefined)[] = []
    for (const piece of all ?? []) everyOutcome.push(piece === all?.[0] ? this.first : await this.attempt(piece))
    for (let before: Outcome | undefined; before !== this.best && !this.isOver; ) {
      before = this.best
      for (const test of all ? [] : neighbours.flips(before.x)) await this.attempt(neighbours.at(this.best.x, test))
      if (before !== this.best || !before.isFeasible) continue
      for (const piece of neighbours.touching(before.x) ?? []) if (before === this.best) await this.attempt(piece)
    }
    return this.report(all && everyOutcome)
  }

  private get isOver(): boolean {
    return this.limit !== undefined || this.best.result.status === 'unbounded'
  }

  /** Solves a piece from the best point, and moves there if that is better. */
  private async attempt(sides: Sides): Promise<Outcome | undefined> {
    const key = keyOf(sides)
    if (this.isOver || this.tried.has(key)) return this.tried.get(key)
    this.limit = this.limitReached()
    if (this.limit) return undefined
    const { best, options } = this
    const aim = best.isFeasible && !options.plain ? this.ranking.toBeat(best.objectives) : {}
    const quiet = { ...options, ...aim, start: best.x, onIteration: undefined, trace: false }
    const outcome = await this.solveOn(sides, quiet).catch((error) => {
      // The formulas have no value on this piece, as when it divides by 0.
      if (error instanceof Fault || error instanceof InputError) return undefined
      throw error
    })
    if (outcome && this.beats(outcome, best)) await this.moveTo(outcome)
    this.tried.set(key, outcome)
    return outcome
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
    const values = isInside
      ? { objectives: this.minimised(result), maxViolation: result.maxViolation }
      : await view.evaluate(x)
    return { result, sides, x, ...values, isFeasible: isMet && isInside, isSettled, isConvex: piece.isConvex }
  }

  private minimised({ objectives }: Result): Float64Array {
    const { objectiveNames, signs } = this.view
    return Float64Array.from(
      signs,
      (sign, i) => sign * (Array.isArray(objectives) ? objectives[i] : objectives[objectiveNames[i]]),
    )
  }

  /** `all` has the outcome of every piece, if there were few enough. */
  private report(all: readonly (Outcome | undefined)[] | undefined): Result {
    const { best, first, moves, options, view } = this
    const verdict = this.verdict(all)
    const isConverged = verdict.status === 'converged'
    const isGlobal = view.signs.length === 1 && all?.every((outcome) => outcome?.isSettled && outcome.isConvex)
    const isCutShort = this.neighbours.borders(best.x).some((test) => !best.sides.get(test))
    const warning =
      'The point lies just past a jump, on the side that leaves the border out. With <= or >= it could lie on it.'
    const { conflict, ...result } = best.result
    return {
      ...result,
      ...this.work,
      ...verdict,
      objectives: view.nameObjectives(best.objectives),
      maxViolation: best.maxViolation,
      initialObjectives: first.result.initialObjectives,
      stationarity: isConverged || verdict.status === best.result.status ? result.stationarity : 1,
      optimality: isConverged ? (isGlobal ? 'global' : 'local') : 'none',
      warnings: isConverged && isCutShort ? [...result.warnings, warning] : result.warnings,
      iterations: first.result.iterations + moves.length,
      feasibilitySteps: first.result.feasibilitySteps,
      seconds: now() - this.began,
      ...(options.trace && { trace: [...(first.result.trace ?? []), ...moves] }),
    }
  }

  private verdict(all: readonly (Outcome | undefined)[] | undefined): Pick<Result, 'status' | 'message' | 'conflict'> {
    const { result, isFeasible, x } = this.best
    const { status, message } = this.limit ?? result
    if (this.isOver || (isFeasible && status !== 'converged')) return { status, message }
    if (!isFeasible) {
      if (!all?.every((outcome) => !outcome || outcome.result.status === 'infeasible'))
        return {
          status: 'stalled',
          message: 'No feasible point was found between the jumps that were tried. Try another start.',
        }
      const conflict = [...new Set(all.flatMap((outcome) => outcome?.result.conflict ?? []))]
      const named = conflict.length > 0 ? ` Look at ${conflict.slice(0, 8).join(', ')}.` : ''
      return {
        status: 'infeasible',
        conflict,
        message: `None of the ${count(all.length, 'piece')} between the jumps has a feasible point.${named}`,
      }
    }
    const isSettled = (piece: Sides): boolean => this.tried.get(keyOf(piece))?.isSettled ?? this.tried.has(keyOf(piece))
    if (!this.neighbours.touching(x)?.every(isSettled))
      return {
        status: 'stalled',
        message:
          'No better point was found, but this one lies on a jump, and not all that is beyond it could be checked.',
      }
    const checked = all
      ? `All ${count(all.length, 'piece')} between the jumps were tried.`
      : 'No piece across one jump was better.'
    return { status, message: `${message} ${checked}` }
  }
}
