import type { PerObjective, SolveOptions } from '@majorant/core'
import { inObjectiveOrder } from '@majorant/discrete/internal'
import { FAIR_SAMPLE, typicalSpreads } from '../front/true-front.js'
import type { Target } from '../models/model-problem.js'
import type { Design, Study } from '../study.js'
import { least, spreads } from '../vectors.js'

/** The options of `solve` that the local method gets as they are. */
export type LocalOptions = Partial<Omit<SolveOptions, 'backend' | 'start' | 'signal' | 'maxSeconds' | 'maxEvaluations'>>

/** As a share of an objective's size. */
const TRIFLE = 1e-5

/** Which of two designs a solve prefers: the less infeasible, then the nearer the goals, or without goals one that dominates. */
export class Preference {
  /** As minimised. */
  private readonly goals?: number[]
  private readonly weights: number[]
  private readonly spreads: number[]
  private readonly constraintSpreads: number[]

  constructor(
    private readonly study: Study,
    { goals, weights, leeway }: LocalOptions,
  ) {
    const { view, designs } = study
    const inOrder = (given?: PerObjective): number[] | undefined =>
      given === undefined ? undefined : inObjectiveOrder(given, view.objectiveNames)
    this.spreads = typicalSpreads(designs)
    this.constraintSpreads = spreads(designs.slice(0, FAIR_SAMPLE).map(({ constraints }) => constraints))
    this.goals = inOrder(goals)?.map((goal, i) => goal * view.signs[i])
    this.weights =
      inOrder(weights ?? leeway) ?? this.spreads.map((spread, i) => Math.abs(this.goals?.[i] ?? 0) || spread)
  }

  /** What to ask of the models, from a design. */
  target(from: Design, radius: number): Target {
    const weights = this.weights.map((weight) => (this.goals || weight < Infinity ? weight : 0))
    return { goals: this.goals ?? from.objectives, weights, radius }
  }

  /** The best of the designs that are better than the incumbent, or else that one. */
  best(incumbent: Design, designs: readonly Design[]): Design {
    const candidates = [incumbent, ...designs]
    const leastViolation = Math.min(...candidates.map((design) => this.violation(design)))
    const allowed = candidates.filter((design) => this.violation(design) === leastViolation)
    const isMonotone = !this.goals && this.violation(incumbent) === 0
    const from = this.goals ?? incumbent.objectives
    const isNoWorse = ({ objectives }: Design): boolean => objectives.every((value, i) => value <= from[i])
    return least(isMonotone ? allowed.filter(isNoWorse) : allowed, (design) => this.shortfall(design, from)) as Design
  }

  /** Whether b is better than a by more than a trifle. */
  improves(a: Design, b: Design): boolean {
    const isGain = (value: number, i: number): boolean =>
      a.objectives[i] - value > TRIFLE * Math.max(Math.abs(value), TRIFLE * this.spreads[i])
    return b !== a && this.best(a, [b]) === b && (this.violation(a) > 0 || b.objectives.some(isGain))
  }

  /** A goal of weight 0 counts as a constraint. */
  violation({ objectives, constraints, isFeasible }: Design): number {
    const count = this.study.composition.inequalities.length
    const broken = isFeasible
      ? []
      : constraints.map((value, k) => (k < count ? value : Math.abs(value)) / this.constraintSpreads[k])
    const missed = this.goals?.map((goal, i) => (this.weights[i] === 0 ? (objectives[i] - goal) / this.spreads[i] : 0))
    return [...broken, ...(missed ?? [])].reduce((sum, excess) => sum + Math.max(0, excess), 0)
  }

  /** The largest weighted shortfall. A little of their sum settles ties in favour of the other objectives. */
  private shortfall({ objectives }: Design, goals: readonly number[]): number {
    let [largest, sum] = [-Infinity, 0]
    for (const [i, weight] of this.weights.entries()) {
      if (weight > 0 && weight < Infinity) largest = Math.max(largest, (objectives[i] - goals[i]) / weight)
      sum += (objectives[i] - goals[i]) / this.spreads[i]
    }
    return largest + 1e-9 * sum
  }
}
