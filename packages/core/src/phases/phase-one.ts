import { restore } from '../globalization/restoration.js'
import type { Tools } from '../globalization/tools.js'
import { maxNorm } from '../linalg/coefficients.js'
import { pool } from '../linalg/vector-pool.js'
import { minimize, type Outcome } from '../loop/minimize.js'
import { isFinitePoint, type LocalModels, type Point } from '../models/local-models.js'
import { feasibilityMethod } from '../presets/feasibility.js'
import { clip, freeVariables } from '../problem/box.js'
import type { Settings } from '../problem/settings.js'
import {
  type FeasibleSet,
  isFeasible,
  linearPart,
  type MinimaxTerm,
  type Scalarization,
  violation,
} from '../subproblem/scalarization.js'
import { gaussNewton } from './gauss-newton.js'

const PARAMETERS = {
  /** Further starts for a nonconvex problem: how far from the first, in typical sizes, and then what share of that point. */
  restarts: [
    [0.3, 1],
    [1, 1],
    [1, 1e-2],
    [3, 1],
    [1, 1e-4],
    [10, 1],
    [1, 1e-6],
    [30, 1],
  ],
  maxIterations: 200,
  /** How far inside the constraints to aim, relative to their sizes. Going deeper would only leave the start behind. */
  depth: 1e-3,
  /** Where the constraints leave no room inside, they can be met only to this many round-off errors. */
  roundOffs: 8,
  /** The round-off of terms this large is about the most that any tolerance allows. */
  mostHiddenTerms: 5e5,
  /** A search that cannot go on has shown a set to be empty only if its residual is below this share of the violation. */
  evidence: 1e-2,
  /** So must one whose violation is below this share of a typical change, which a backend may not resolve. */
  leastGap: 1e-10,
  /** The least violation that shows a set to be empty, if the function is a constant. */
  leastConstant: 1e-8,
  /** A violation of this many typical changes is out of reach: once the slope has fallen to this share, or if it is convex. */
  outOfReach: { fallen: 1e16, share: 1e-12, convex: 1e24 },
}

const NOTHING: FeasibleSet = { inequalities: [], equalities: [] }

/** Looks for a point of a set. It ends `reached`, `infeasible`, `unfinished`, or with the reason that stopped it. */
export class PhaseOne {
  steps = 0
  private hasRelaxed = false

  constructor(
    private readonly tools: Tools,
    private readonly settings: Pick<Settings, 'tolerance' | 'lookAround'>,
    /** Hears of the points on the way from the first start. */
    private readonly onProgress: (point: Point) => void,
  ) {}

  /** With `mayRestart`, a nonconvex problem gets several starts before it is called infeasible. */
  async find(set: FeasibleSet, start: Point, mayRestart: boolean): Promise<Outcome> {
    const { definition, evaluator, scaling } = this.tools
    const linear = linearPart(definition, set)
    const inC = await this.reach(linear, NOTHING, start, this.onProgress)
    if (inC.reason !== 'reached') return inC
    let best = await this.reach(set, linear, inC.point, this.onProgress)
    if (mayRestart && isFruitless(best) && (await scaling.measureRemaining(start))) return this.find(set, start, true)
    const units = pool.copy(scaling.sizes)
    for (const [distance, share] of mayRestart && !definition.isConvex ? PARAMETERS.restarts : []) {
      if (!isFruitless(best)) break
      scaling.returnToStart()
      const [other] = await evaluator.probe([
        clip(
          scaling.nearby(start.x, distance).map((entry) => share * entry),
          definition,
        ),
      ])
      const within = isFinitePoint(other) ? await this.reach(linear, NOTHING, other) : undefined
      if (within?.reason !== 'reached') continue
      const outcome = await this.reach(set, linear, within.point)
      const isBetter = violation(set, outcome.point, units).largest < 0.999 * violation(set, best.point, units).largest
      if (!isFruitless(outcome) || isBetter) best = outcome
    }
    if (best.reason === 'infeasible') this.warnOfPlateau(best)
    return best
  }

  /** A function that is flat as far as the search has looked may well fall further off. */
  private warnOfPlateau({ point, assessment }: Outcome): void {
    const { definition, evaluator } = this.tools
    const flat = definition.functions.find(
      ({ surrogate }, k) =>
        !surrogate.convex && assessment?.certificate.shares[k] && isFlat(point.values[k], assessment.sizes[k]),
    )
    if (flat && freeVariables(definition).length > 0) {
      evaluator.warnings.set(
        'flat constraint',
        `${flat.name} does not change around this point, so the search had no slope to follow. If it holds somewhere, start nearer to there.`,
      )
    }
  }

  /** Round-off that excused a violation far away may not excuse it where the run has ended. If not, this takes it back. */
  async isStillFeasible(set: FeasibleSet, point: Point): Promise<boolean> {
    const { scaling } = this.tools
    const local = this.hasRelaxed ? await scaling.modelsAt(point, 'upper') : undefined
    if (typeof local !== 'object') return true
    const { noise } = local
    const tolerances = noise.map((own) => 2 * roundOff(own, Infinity))
    if (isFeasible(set, point, { tolerances, noise })) return true
    scaling.setTolerances(local)
    return false
  }

  /** Meets `wanted` from a point that meets `kept`: by Newton's method if it can, else by lowering the worst violation. */
  private async reach(
    wanted: FeasibleSet,
    kept: FeasibleSet,
    start: Point,
    onProgress?: (point: Point) => void,
  ): Promise<Outcome> {
    const { tools } = this
    const { scaling } = tools
    const exactly = { tolerances: scaling.tolerances, noise: pool.zeros(scaling.tolerances.length) }
    if (wanted.equalities.length === 0 && isFeasible(wanted, start, exactly)) return { reason: 'reached', point: start }
    const note = (point: Point): void => {
      this.steps++
      onProgress?.(point)
    }
    const newton = await gaussNewton(tools, wanted, start, note)
    if (newton.isFeasible) return { reason: 'reached', point: newton.point }

    const from = isFeasible(kept, newton.point, exactly) ? newton.point : start
    const local = await scaling.modelsAt(from, 'upper')
    if (typeof local === 'number') return { reason: 'singular', point: from, culprit: local }
    if (this.relaxTolerancesToRoundOff(wanted, local)) return { reason: 'reached', point: from }
    const outcome = await minimize(tools, from, {
      ...this.settings,
      scalarization: worstViolation(wanted, kept, local),
      method: feasibilityMethod,
      maxIterations: PARAMETERS.maxIterations,
      onStep({ point }) {
        note(point)
        return isFeasible(wanted, point, local)
      },
    })
    if (['aborted', 'time-limit', 'evaluation-limit', 'invalid-surrogate'].includes(outcome.reason)) return outcome
    const there = await scaling.modelsAt(outcome.point, 'upper')
    if (typeof there === 'number') return { ...outcome, reason: 'unfinished' }
    const point = await restore(tools, wanted, outcome.point, there)
    if (point || this.relaxTolerancesToRoundOff(wanted, there))
      return { reason: 'reached', point: point ?? outcome.point }
    if (outcome.reason === 'backend-failure') return outcome
    const isEmpty =
      showsEmptiness(wanted, outcome, scaling.first.sizes) ||
      (['stalled', 'drifting'].includes(outcome.reason) && this.hasLevelledOut(wanted, there))
    return { ...outcome, reason: isEmpty ? 'infeasible' : 'unfinished' }
  }

  /** Along an asymptote the slope never balances. It only falls, until no step changes the violation's digits. */
  private hasLevelledOut(set: FeasibleSet, { point, sizes }: LocalModels): boolean {
    const { definition, scaling } = this.tools
    const { fallen, share, convex } = PARAMETERS.outOfReach
    const reach = sizes.map((size, k) =>
      size < share * scaling.first.sizes[k] ? fallen * size : definition.isConvex ? convex * size : Infinity,
    )
    return violation(set, point, reach).largest > 1
  }

  /** If round-off is all that a point lacks, this widens the tolerances to let it pass. */
  private relaxTolerancesToRoundOff(
    set: FeasibleSet,
    { point, noise, slopes, sizes, tolerances }: LocalModels,
  ): boolean {
    // A function of fixed variables alone shows nothing of its terms, which are then taken to be as large as those.
    const terms = Math.max(1, maxNorm(point.x))
    const relaxed = tolerances.map((tolerance, k) =>
      Math.max(tolerance, roundOff(noise[k], slopes[k] > 0 ? sizes[k] : terms)),
    )
    if (!isFeasible(set, point, { tolerances: relaxed, noise })) return false
    this.tools.scaling.relaxTolerances(relaxed)
    this.hasRelaxed = true
    return true
  }
}

/** The violation that round-off explains: that of the terms in sight, and of those that a function may hide. */
function roundOff(noise: number, hiddenTerms: number): number {
  return PARAMETERS.roundOffs * (noise + Number.EPSILON * Math.min(hiddenTerms, PARAMETERS.mostHiddenTerms))
}

/** The constraints as objectives, with reference 0. */
function worstViolation(wanted: FeasibleSet, kept: FeasibleSet, { sizes }: LocalModels): Scalarization {
  const isKept = new Set(kept.inequalities.map(({ index }) => index).concat(kept.equalities))
  const term = (index: number, sign: 1 | -1, reference: number): MinimaxTerm[] =>
    isKept.has(index) ? [] : [{ index, sign, reference, weight: sizes[index] }]
  const terms = wanted.inequalities
    .flatMap(({ index, level }) => term(index, 1, level))
    .concat(wanted.equalities.flatMap((index) => term(index, 1, 0).concat(term(index, -1, 0))))
  return { ...kept, terms, floor: -PARAMETERS.depth }
}

function showsEmptiness(set: FeasibleSet, { assessment, point, reason }: Outcome, firstSizes: Float64Array): boolean {
  if (!assessment) return false
  const { certificate, sizes, isFinal } = assessment
  // A function that never changes shows no units, so a value as small as this may be the round-off of its terms.
  const isRoundOff = (value: number, k: number): boolean =>
    isFlat(value, sizes[k]) && sizes[k] === firstSizes[k] && sizes[k] <= PARAMETERS.leastConstant
  const units = point.values.map((value, k) => (isRoundOff(value, k) ? Infinity : sizes[k]))
  const gap = Math.min(violation(set, point, units).largest, 0.1)
  if (gap === 0) return false
  return (
    (reason === 'converged' && isFinal && gap > PARAMETERS.leastGap) ||
    certificate.stationarity <= PARAMETERS.evidence * gap
  )
}

/** With neither slope nor curvature, a function's size is its value. */
function isFlat(value: number, size: number): boolean {
  return Math.abs(value) === size
}

function isFruitless({ reason }: Outcome): boolean {
  return reason === 'infeasible' || reason === 'unfinished' || reason === 'backend-failure'
}
