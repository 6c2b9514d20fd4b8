import type { Derivatives, Model } from '@majorant/core'
import { forEachEntry } from '@majorant/core/plugin'
import { total } from '../indicators/vectors.js'
import type { SolveJob } from '../jobs/job.js'
import type { SmallFormulas } from '../jobs/small-formulas.js'
import { alongActivePieces } from './active-pieces.js'
import { type Corner, leadersOf, type Shares } from './corners.js'
import type { Row, StepProblem } from './newton-step.js'

const PARAMETERS = {
  /** Steps aim this share of an inequality's terms inside it, so that round-off does not leave it broken. */
  margin: 1e-14,
  /** Stands for an infinite slope, which may only press a variable on its bound. */
  steepest: 1e30,
}

export interface Expansion extends StepProblem {
  /** The Hessian is that of smooth functions with finite slopes. */
  readonly isExact: boolean
  readonly corners: readonly Corner[]
}

interface Site extends Pick<StepProblem, 'held'> {
  readonly x: Float64Array
  /** All by function. */
  readonly values: readonly number[]
  readonly multipliers: readonly number[]
  readonly shares: readonly Shares[]
  readonly deferred: readonly boolean[]
}

/**
 * The problem to second order, if it has slopes there. The rows are the objectives, the equalities, the inequalities that
 * were active or are broken, and the corners of those that were active.
 */
export function expand(problem: SmallFormulas, job: SolveJob, site: Site): Expansion | undefined {
  const expansion = new Expander(problem, job, site)
  const { functions } = problem.definition
  for (let index = 0; index < functions.length; index++) {
    const isSlack = functions[index].kind === 'inequality' && site.multipliers[index] === 0 && site.values[index] <= 0
    if (!isSlack && !expansion.add(index)) return undefined
  }
  return expansion
}

class Expander implements Expansion {
  readonly rows: Row[] = []
  readonly corners: Corner[] = []
  readonly hessian: number[][]
  readonly held: number[]
  readonly lower: number[]
  readonly upper: number[]
  isExact = true
  private readonly zeros: number[]

  constructor(
    private readonly problem: SmallFormulas,
    private readonly job: SolveJob,
    private readonly site: Site,
  ) {
    const { x, held } = site
    const { lower, upper } = problem.definition
    this.held = held
    this.zeros = held.map(() => 0)
    this.hessian = held.map((_, i) => this.zeros.slice(0, i + 1))
    this.lower = held.map((_, j) => lower[j] - x[j])
    this.upper = held.map((_, j) => upper[j] - x[j])
  }

  /** Says whether the function has slopes here. */
  add(index: number): boolean {
    const { x, values, multipliers, shares } = this.site
    const { kind, isLinear } = this.problem.definition.functions[index]
    const f = this.problem.approximations[index]
    const isActive = multipliers[index] !== 0
    if (f.derivatives) return this.addRow(index, values[index], f.derivatives(x, isActive ? 2 : 1) as Derivatives)
    const model = f.model(x, values[index]) as Model
    if (isLinear) return this.addRow(index, values[index], model)
    this.isExact = false
    const leaders = isActive && kind !== 'equality' ? leadersOf(model, shares[index]) : undefined
    if (!leaders) return this.addRow(index, values[index], alongActivePieces(model, x.length))
    const maxima = model.maxima as readonly (readonly Model[])[]
    const leading = maxima.map((pieces, k) => pieces[leaders[k]])
    const value = values[index] + total(leading.map(({ constant }) => constant))
    if (!this.addRow(index, value, alongActivePieces({ ...model, maxima: leading.map((piece) => [piece]) }, x.length)))
      return false
    const owner = this.rows[this.rows.length - 1]
    return maxima.every((pieces, k) => this.addCorner(owner, pieces, leaders[k], shares[index]?.[k]))
  }

  private addRow(index: number, value: number, derivatives: Derivatives | undefined): boolean {
    if (!derivatives) return false
    const { x, held, multipliers, deferred } = this.site
    const { kind } = this.problem.definition.functions[index]
    const multiplier = multipliers[index]
    const weight = this.weightOf(index)
    addHessian(this.hessian, multiplier / weight, derivatives)
    const gradient = this.zeros.slice()
    forEachEntry(derivatives.gradient, (slope, j) => {
      gradient[j] = slope / weight
    })
    let terms = 0
    for (let j = 0; j < gradient.length; j++) {
      if (Number.isFinite(gradient[j])) terms += held[j] === 0 ? Math.abs(gradient[j] * x[j]) : 0
      else if (kind === 'equality' || !(held[j] * gradient[j] < 0)) return false
      else {
        gradient[j] = -held[j] * PARAMETERS.steepest
        this.isExact = false
      }
    }
    const level = kind === 'objective' ? this.job.goals[index] : kind === 'inequality' ? -PARAMETERS.margin * terms : 0
    const isActive = multiplier !== 0 || kind === 'equality'
    this.rows.push({
      index,
      kind,
      value: (value - level) / weight,
      gradient,
      multiplier,
      isActive,
      isDeferred: deferred[index] === true,
    })
    return true
  }

  private addCorner(owner: Row, pieces: readonly Model[], leader: number, shares: readonly number[] = []): boolean {
    const { index } = owner
    const weight = this.weightOf(index)
    const expansions = pieces.map((piece) => alongActivePieces(piece, this.zeros.length))
    if (!expansions.every((piece) => piece !== undefined)) return false
    const rows = expansions.map((piece, k): Row | undefined => {
      if (k === leader) return undefined
      const multiplier = shares.length === pieces.length ? shares[k] * owner.multiplier : 0
      addHessian(this.hessian, multiplier / weight, piece)
      addHessian(this.hessian, -multiplier / weight, expansions[leader])
      const gradient = this.zeros.map((_, j) => (piece.gradient[j] - expansions[leader].gradient[j]) / weight)
      const value = (pieces[k].constant - pieces[leader].constant) / weight
      return { index, kind: 'corner', value, gradient, multiplier, isActive: multiplier > 0, isDeferred: false }
    })
    for (const row of rows) if (row) this.rows.push(row)
    this.corners.push({ leader, owner, rows })
    return rows.every((row) => !row || row.gradient.every(Number.isFinite))
  }

  private weightOf(index: number): number {
    return this.job.weights[index] ?? 1
  }
}

function addHessian(sum: number[][], weight: number, { hessian }: Derivatives): void {
  if (!hessian || weight === 0) return
  const { rows, columns, values } = hessian
  for (let k = 0, { length } = values; k < length; k++) sum[rows[k]][columns[k]] += weight * values[k]
}
