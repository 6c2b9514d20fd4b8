import type { SubproblemMultipliers } from '../api/backend.js'
import type { Point } from '../run/evaluator.js'
import { type Expansion, expand } from '../run/expansion.js'
import type { Run } from '../run/run.js'
import type { Aim } from './aim.js'
import { answer, type Framing, type Proposal, pose, type Question } from './proposal.js'
import { Scaler } from './scaler.js'
import { tryStep, type Verdict } from './trial.js'

/** An accepted step. */
export interface Move {
  readonly point: Point
  /** Where its models were built. */
  readonly origin: Float64Array
  readonly decrease: number
}

/** The longest first step, in typical sizes. The models decide the rest; this only keeps a linear one in check. */
const FIRST_RADIUS = 10
const RADIUS_FACTOR = 4
/** Refusals for round-off can shrink the radius to nothing, and the multipliers then mean nothing. A new point gets this. */
const FRESH_RADIUS = 1e-5
const WILD = 1e3
/** A backend that fails is asked again in these smaller units. */
const RETRY_ZOOMS = [1, 1e-2, 1e-5]

/** Proposes and tries steps toward one aim, and remembers what one step should know of the last. */
export class Stepper {
  private readonly scaler = new Scaler()
  private readonly equalityMultipliers: Float64Array
  private radius: number
  private warmStart?: SubproblemMultipliers

  constructor(
    readonly run: Run,
    readonly aim: Aim,
  ) {
    this.equalityMultipliers = new Float64Array(run.definition.functions.length)
    this.radius = run.settings.plain && aim.floor === undefined ? Infinity : FIRST_RADIUS
  }

  /** After the variables' scales have changed. */
  resetRadius(): void {
    this.radius = FIRST_RADIUS
  }

  /** Solves the subproblem at the present point, trying again if the backend fails. */
  async propose(expansion: Expansion, zoom = 1): Promise<Proposal | undefined> {
    let proposal = await this.solve(this.pose(expansion.point, expansion, { zoom }))
    for (const retry of RETRY_ZOOMS) {
      if (proposal) break
      this.warmStart = undefined
      this.radius = Math.min(this.radius, retry * FIRST_RADIUS)
      proposal = await this.solve(this.withRoom(this.pose(expansion.point, expansion, { zoom: retry })))
    }
    if (proposal) this.remember(proposal)
    return proposal
  }

  /** Tries a proposal on the true functions, and adjusts the longest step to the outcome. */
  async attempt(proposal: Proposal): Promise<Verdict> {
    const verdict = await tryStep(this.run, proposal)
    const length = proposal.frame.distanceTo(proposal.x)
    if (verdict.kind === 'accepted') this.radius = Math.max(this.radius, RADIUS_FACTOR * length, FRESH_RADIUS)
    else if (verdict.kind === 'too-long' && proposal.expansion.point === proposal.current)
      this.radius = length / RADIUS_FACTOR
    return verdict
  }

  /**
   * A step on the models at another point, if it improves on the present one by more than `leastGain`.
   * With `hops`, a step that does not yet gain that much becomes the next place to build models.
   */
  async stepFrom(
    anchor: Float64Array,
    current: Point,
    { leastGain = 0, hops = 0, retries = 0 } = {},
  ): Promise<Move | undefined> {
    if (await this.run.clock.interruption()) return undefined
    let point = await this.run.evaluator.evaluate(anchor)
    while (this.isPlausible(point, current)) {
      const expansion = await expand(this.run, point)
      const proposal = expansion && (await this.solve(this.pose(current, expansion)))
      if (!proposal) break
      if (!(proposal.decrease < -leastGain)) {
        if (hops-- === 0) break
        point = await this.run.evaluator.evaluate(proposal.x)
        continue
      }
      const verdict = await this.attempt(proposal)
      if (verdict.kind === 'accepted') {
        this.remember(proposal)
        return { point: verdict.point, origin: point.x, decrease: proposal.decrease }
      }
      if (verdict.kind !== 'too-optimistic' || retries-- === 0) break
    }
    return undefined
  }

  pose(current: Point, expansion: Expansion, { zoom = 1, aim = this.aim, radius = this.radius } = {}): Question {
    const framing: Framing = {
      scaler: this.scaler,
      radius,
      zoom,
      equalityMultipliers: this.equalityMultipliers,
    }
    return pose(this.run, aim, current, expansion, framing)
  }

  /** Where constraints only just meet, a subproblem has no multipliers. A little of their tolerance gives it an interior. */
  private withRoom(question: Question): Question {
    const { subproblem } = question
    const constraints = subproblem.constraints.map((row) => {
      const room = row.isPiece
        ? 0
        : 0.05 * this.run.sizes.tolerance[row.index] - Math.max(question.current.values[row.index], 0)
      const isOwn = this.run.definition.functions[row.index].kind === 'inequality'
      return isOwn && room > 0 ? { ...row, constant: row.constant - room / row.divisor } : row
    })
    return { ...question, subproblem: { ...subproblem, constraints } }
  }

  /** Models built where a function has blown up would only mislead its surrogate. */
  private isPlausible({ values }: Point, current: Point): boolean {
    const { size, bend } = this.run.sizes
    const most = (k: number): number => WILD * (size[k] + Math.abs(current.values[k]) + (bend?.values[k] ?? 0))
    return values.every(
      (value, k) => Number.isFinite(value) && (current.values[k] === 0 || value - current.values[k] <= most(k)),
    )
  }

  async solve(question: Question): Promise<Proposal | undefined> {
    const solution = await this.run.solver.solve(question.subproblem, this.warmStart)
    return solution && answer(this.run, question, solution)
  }

  private remember({ subproblem, solution, unit, frame }: Proposal): void {
    this.warmStart = solution.multipliers
    this.equalityMultipliers.fill(0)
    for (const [k, { index, divisor }] of subproblem.equalities.entries()) {
      this.equalityMultipliers[index] = (solution.multipliers.equalities[k] * unit * frame.zoom) / divisor
    }
  }
}
