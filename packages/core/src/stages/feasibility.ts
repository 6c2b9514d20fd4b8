import { isFinitePoint, type Point } from '../run/evaluator.js'
import { type Expansion, expand } from '../run/expansion.js'
import { nearby, type Run } from '../run/run.js'
import { type Aim, isFeasible, type Target, violation } from '../step/aim.js'
import { MARGIN } from '../step/proposal.js'
import { restore } from '../step/restoration.js'
import { lookAhead } from './acceleration.js'
import { descend } from './descend.js'
import { escapeTrap } from './escape.js'
import type { Outcome } from './progress.js'
import { certifiedRule } from './stopping.js'

/** How far from the start, in typical sizes, to begin again when the search ends in a local minimum of the violation. */
const RESTART_DISTANCES = [0.3, 1, 1, 3, 3, 10, 10, 30]
const MOST_STEPS = 200
/** How far inside the constraints to aim, relative to their sizes. Going deeper would only leave the start behind. */
const DEPTH = 1e-3

/** Looks for a point that meets an aim's limits and equalities. It ends `reached`, `infeasible`, or interrupted. */
export class FeasibilitySearch {
  steps = 0

  constructor(private readonly run: Run) {}

  /** With `mayRestart`, a nonconvex problem gets several starts before it is called infeasible. */
  async find(aim: Aim, start: Point, mayRestart: boolean): Promise<Outcome> {
    const { run } = this
    const units = run.sizes.size.slice()
    let best = await this.from(aim, start)
    for (const distance of mayRestart && !run.definition.isConvex ? RESTART_DISTANCES : []) {
      if (!isFruitless(best) || this.isLinearConflict(aim, best.point)) break
      run.scales.follow(start.x)
      const other = await run.evaluator.evaluate(nearby(run, start.x, distance))
      if (!isFinitePoint(other)) continue
      const outcome = await this.from(aim, other)
      const isBetter = violation(aim, outcome.point, units) < 0.999 * violation(aim, best.point, units)
      if (!isFruitless(outcome) ? outcome.reason !== 'backend-failure' : isBetter) best = outcome
    }
    return best
  }

  /** First the set C, then the rest within it. */
  private async from(aim: Aim, start: Point): Promise<Outcome> {
    const linear = this.linearPart(aim)
    const inC = await this.reach(linear, { targets: [], limits: [], equalities: [] }, start)
    return inC.reason === 'reached' ? this.reach(aim, linear, inC.point) : inC
  }

  /** Meets `wanted` from a point that meets `kept`: by Newton's method if it can, else by lowering the worst violation. */
  private async reach(wanted: Aim, kept: Aim, start: Point): Promise<Outcome> {
    const { run } = this
    if (isFeasible(run, wanted, start, new Float64Array(start.values.length)) && wanted.equalities.length === 0)
      return { reason: 'reached', point: start }
    const near = await restore(run, wanted, start)
    if (near && near !== start) this.steps++
    if (near) return { reason: 'reached', point: near }

    const expansion = await expand(run, start)
    if (!expansion) return { reason: 'singular', point: start }
    if (this.excuse(wanted, start, expansion)) return { reason: 'reached', point: start }
    const aim = this.violationAim(wanted, kept)
    const method = { stoppingRule: certifiedRule, shortcut: lookAhead(), onward: [escapeTrap] }
    const onMove = ({ point }: { point: Point }): boolean => {
      this.steps++
      return isFeasible(run, wanted, point, expansion.noise)
    }
    const outcome = await descend(run, start, { aim, method, maxIterations: MOST_STEPS, onMove })
    if (['aborted', 'time-limit', 'evaluation-limit', 'invalid-surrogate'].includes(outcome.reason)) return outcome
    const point = await restore(run, wanted, outcome.point)
    if (point) return { reason: 'reached', point }
    if (this.excuse(wanted, outcome.point, expansion)) return { reason: 'reached', point: outcome.point }
    if (outcome.reason === 'backend-failure') return outcome
    // A search that was still on its way down has shown nothing.
    const isUnfinished =
      outcome.reason === 'iteration-limit' && (outcome.assessment?.certificate.stationarity ?? 1) > 0.1
    return { ...outcome, reason: isUnfinished ? 'unfinished' : 'infeasible' }
  }

  /**
   * Where the constraints leave no room inside, a limit in large units can be met only to its round-off. If that is all
   * that a point lacks, this widens their tolerance to let it pass.
   */
  private excuse(aim: Aim, point: Point, { noise, slopes }: Expansion): boolean {
    const { tolerance, size } = this.run.sizes
    const before = tolerance.slice()
    for (const { index } of aim.limits) {
      // A function of fixed variables alone shows nothing of its terms, which are then taken to be near 1.
      const terms = slopes[index] > 0 ? size[index] : 1
      tolerance[index] = Math.max(tolerance[index], MARGIN * (noise[index] + Number.EPSILON * terms))
    }
    const isExcused = isFeasible(this.run, aim, point, noise)
    if (!isExcused) tolerance.set(before)
    return isExcused
  }

  /** The constraints as objectives, with reference 0. */
  private violationAim(wanted: Aim, kept: Aim): Aim {
    const { size } = this.run.sizes
    const isKept = new Set([...kept.limits.map(({ index }) => index), ...kept.equalities])
    const target = (index: number, sign: 1 | -1, reference: number): Target[] =>
      isKept.has(index) ? [] : [{ index, sign, reference, weight: size[index] }]
    const targets = [
      ...wanted.limits.flatMap(({ index, level }) => target(index, 1, level)),
      ...wanted.equalities.flatMap((index) => [...target(index, 1, 0), ...target(index, -1, 0)]),
    ]
    return { ...kept, targets, floor: -DEPTH }
  }

  private linearPart({ limits, equalities }: Aim): Aim {
    const { functions } = this.run.definition
    return {
      targets: [],
      limits: limits.filter(({ index }) => functions[index].isLinear),
      equalities: equalities.filter((index) => functions[index].isLinear),
    }
  }

  /** Whether C itself is empty, which no other start can change. */
  isLinearConflict(aim: Aim, point: Point): boolean {
    return violation(this.linearPart(aim), point, this.run.sizes.size) > 1e-8
  }
}

function isFruitless({ reason }: Outcome): boolean {
  return reason === 'infeasible' || reason === 'unfinished'
}
