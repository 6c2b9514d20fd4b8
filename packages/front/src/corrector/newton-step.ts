import type { Definition } from '@majorant/core/internal'
import { type EqualityQpSolution, solveEqualityQp } from './equality-qp.js'

/** A function at the present point, as the row value + gradient·d ≤ t for an objective, and ≤ 0 or = 0 for a constraint. */
export interface Row {
  readonly index: number
  /** A corner's row keeps one piece of the function below the leading one. */
  readonly kind: Definition['functions'][number]['kind'] | 'corner'
  /** An objective's is its shortfall from its goal. */
  readonly value: number
  readonly gradient: number[]
  /** The latest estimate. Those of the objectives under t add up to 1. */
  multiplier: number
  isActive: boolean
  /** The objective is bounded by s rather than t. */
  isDeferred: boolean
}

/**
 * The quadratic program of one step, which minimises t + dᵀH d / 2 over its rows and within the bounds. Where the objectives
 * that set t leave a direction free, the others are deferred to a level s of their own, and a small multiple of s is added.
 */
export interface StepProblem {
  readonly rows: readonly Row[]
  /** Of the Lagrangian: its lower triangle. */
  readonly hessian: readonly number[][]
  readonly lower: readonly number[]
  readonly upper: readonly number[]
  /** By variable: −1 or 1 if it is held at its lower or upper bound, and otherwise 0. */
  readonly held: number[]
}

const PARAMETERS = {
  /** The active set is a neighbour's. If more than this many changes do not mend it, it was no guide. */
  mostChanges: 10,
  /** A row that is missed by less than this share of its slope is met. */
  roundOff: 1e-12,
  /** A row or a bound that holds with less force than this could hide a direction in which nothing gets worse. */
  leastForce: 1e-8,
  /** That multiple. The solution is off the least t by about its square. */
  deferredWeight: 1e-4,
}

/** A step that keeps to the active set, with the t and the s that it predicts. */
interface Trial extends Omit<EqualityQpSolution, 'unknowns'> {
  readonly step: number[]
  readonly levels: readonly number[]
}

/**
 * The step, if it is a strict local minimum and a few changes of the active set find it. It writes the rows' multipliers
 * and that set.
 */
export function newtonStep(problem: StepProblem): number[] | undefined {
  const scale = equilibrium(problem)
  const trial = settle(problem, scale)
  const final = trial && !trial.isStrict && deferIdleObjectives(problem) ? settle(problem, scale) : trial
  return final?.isStrict && final.step.every(Number.isFinite) ? final.step : undefined
}

/** Changes the active set until its step needs no more changes. */
function settle(problem: StepProblem, scale: number[]): Trial | undefined {
  for (let changes = 0; changes <= PARAMETERS.mostChanges; changes++) {
    const trial = stepOnActiveSet(problem, scale)
    const hasChanged = trial.hasDependentRows
      ? release(problem, trial, scale) || block(problem, trial, scale)
      : block(problem, trial, scale) || release(problem, trial, scale)
    if (!hasChanged) return trial
  }
  return undefined
}

/** Says whether there were any, and none had been deferred before. The highest becomes active. */
function deferIdleObjectives({ rows }: StepProblem): boolean {
  const idle = rows.filter(({ kind, isActive }) => kind === 'objective' && !isActive)
  if (idle.length === 0 || rows.some(({ isDeferred }) => isDeferred)) return false
  for (const row of idle) row.isDeferred = true
  idle.reduce((highest, row) => (row.value > highest.value ? row : highest)).isActive = true
  return true
}

/** By variable: the length over which it changes the Lagrangian's terms by about 1. */
function equilibrium({ rows, hessian }: StepProblem): number[] {
  return hessian.map((line, j) => {
    let squares = Math.abs(line[j])
    for (const { kind, gradient, multiplier } of rows)
      squares += (kind === 'objective' ? gradient[j] : multiplier * gradient[j]) ** 2
    return squares > 0 ? 1 / Math.sqrt(squares) : 1
  })
}

/** With the active rows as equalities. The unknowns are the free variables, scaled, and then t and any s. */
function stepOnActiveSet(problem: StepProblem, scale: number[]): Trial {
  const { hessian, held, lower, upper } = problem
  const step = held.map((side, j) => (side === 0 ? 0 : side < 0 ? lower[j] : upper[j]))
  const free: number[] = []
  for (let j = 0; j < held.length; j++) if (held[j] === 0) free.push(j)
  const active = problem.rows.filter(({ isActive }) => isActive)

  const reduced = free.map((i) => free.map((j) => (j <= i ? scale[i] * hessian[i][j] * scale[j] : 0)))
  const gradient = free.map((j) => scale[j] * timesStep(hessian, j, step))
  const hasDeferred = active.some(({ isDeferred }) => isDeferred)
  for (const weight of hasDeferred ? [1, PARAMETERS.deferredWeight] : [1]) {
    gradient.push(weight)
    reduced.push(gradient.map(() => 0))
  }
  const lengths: number[] = []
  const rows = active.map((row) => {
    const entries = free.map((j) => scale[j] * row.gradient[j])
    entries.push(row.kind === 'objective' && !row.isDeferred ? -1 : 0)
    if (hasDeferred) entries.push(row.isDeferred ? -1 : 0)
    const length = Math.sqrt(dot(entries, entries)) || slopeOf(row, scale)
    lengths.push(length)
    return entries.map((entry) => entry / length)
  })
  const levels = active.map((row, r) => -(row.value + dot(row.gradient, step)) / lengths[r])
  const { unknowns, isStrict, hasDependentRows } = solveEqualityQp(reduced, gradient, rows, levels)
  for (let k = 0; k < free.length; k++) step[free[k]] = scale[free[k]] * unknowns[k]
  for (let r = 0; r < active.length; r++) active[r].multiplier = unknowns[gradient.length + r] / lengths[r]
  return { step, levels: unknowns.slice(free.length, gradient.length), isStrict, hasDependentRows }
}

/** Lets go of the row or bound that holds with least force, if that is too little. */
function release({ rows, hessian, held, lower, upper }: StepProblem, { step }: Trial, scale: number[]): boolean {
  let weakest: Row | number | undefined
  let least = PARAMETERS.leastForce
  for (const row of rows) {
    if (!row.isActive || row.kind === 'equality') continue
    const force = row.multiplier * (row.kind === 'objective' ? 1 : slopeOf(row, scale))
    if (force < least) [weakest, least] = [row, force]
  }
  for (let j = 0; j < held.length; j++) {
    if (held[j] === 0 || lower[j] === upper[j]) continue
    const force = -held[j] * scale[j] * (lagrangianSlope(rows, j) + timesStep(hessian, j, step))
    if (force < least) [weakest, least] = [j, force]
  }
  if (typeof weakest === 'number') held[weakest] = 0
  else if (weakest) [weakest.isActive, weakest.multiplier] = [false, 0]
  return weakest !== undefined
}

/** Takes up the row or bound that the step oversteps first, if there is one. */
function block({ rows, held, lower, upper }: StepProblem, { step, levels }: Trial, scale: number[]): boolean {
  const present = largestShortfalls(rows)
  let first: Row | number | undefined
  let least = Infinity
  for (const row of rows) {
    if (row.isActive) continue
    const isObjective = row.kind === 'objective'
    const tier = Number(row.isDeferred)
    const excess = row.value + dot(row.gradient, step) - (isObjective ? levels[tier] : 0)
    if (!(excess > PARAMETERS.roundOff * slopeOf(row, scale))) continue
    const slack = Math.max((isObjective ? present[tier] : 0) - row.value, 0)
    if (slack / excess < least) [first, least] = [row, slack / excess]
  }
  for (let j = 0; j < held.length; j++) {
    const slack = step[j] < 0 ? -lower[j] : upper[j]
    const excess = Math.abs(step[j]) - slack
    if (excess > PARAMETERS.roundOff * scale[j] && slack / excess < least) [first, least] = [j, slack / excess]
  }
  if (typeof first === 'number') held[first] = Math.sign(step[first])
  else if (first) first.isActive = true
  return first !== undefined
}

/** The present t and s. */
export function largestShortfalls(rows: readonly Row[]): number[] {
  const largest = [-Infinity, -Infinity]
  for (let r = 0; r < rows.length; r++) {
    const tier = Number(rows[r].isDeferred)
    if (rows[r].kind === 'objective') largest[tier] = Math.max(largest[tier], rows[r].value)
  }
  return largest
}

export function lagrangianSlope(rows: readonly Row[], j: number): number {
  let slope = 0
  for (let r = 0; r < rows.length; r++) slope += rows[r].multiplier * rows[r].gradient[j]
  return slope
}

/** The change of a row over a typical step. */
export function slopeOf({ gradient }: Row, scale: readonly number[]): number {
  let squares = 0
  for (let j = 0; j < gradient.length; j++) squares += gradient[j] * scale[j] * (gradient[j] * scale[j])
  return Math.sqrt(squares)
}

/** Entry j of H d. */
function timesStep(hessian: readonly number[][], j: number, step: readonly number[]): number {
  let sum = 0
  for (let i = 0; i < step.length; i++) if (step[i] !== 0) sum += (i < j ? hessian[j][i] : hessian[i][j]) * step[i]
  return sum
}

export function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j]
  return sum
}
