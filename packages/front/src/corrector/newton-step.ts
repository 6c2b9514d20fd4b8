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
  /** The latest estimate. Those of the objectives add up to 1. */
  multiplier: number
  isActive: boolean
}

/** The quadratic program of one step, which minimises t + dᵀH d / 2 over its rows and within the bounds. */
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
  mostChanges: 6,
  /** A row that is missed by less than this share of its slope is met. */
  roundOff: 1e-12,
  /** A row or a bound that holds with less force than this could hide a direction in which nothing gets worse. */
  leastForce: 1e-8,
}

/** A step that keeps to the active set, with the largest shortfall that it predicts. */
interface Trial extends Omit<EqualityQpSolution, 'unknowns'> {
  readonly step: number[]
  readonly level: number
}

/**
 * The step, if it is a strict local minimum and a few changes of the active set find it. It writes the rows' multipliers
 * and that set.
 */
export function newtonStep(problem: StepProblem): number[] | undefined {
  const scale = equilibrium(problem)
  for (let changes = 0; changes <= PARAMETERS.mostChanges; changes++) {
    const trial = stepOnActiveSet(problem, scale)
    const hasChanged = trial.hasDependentRows
      ? release(problem, trial, scale) || block(problem, trial, scale)
      : block(problem, trial, scale) || release(problem, trial, scale)
    if (!hasChanged) return trial.isStrict && trial.step.every(Number.isFinite) ? trial.step : undefined
  }
  return undefined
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

/** With the active rows as equalities. The unknowns are the free variables, scaled, and then t. */
function stepOnActiveSet(problem: StepProblem, scale: number[]): Trial {
  const { hessian, held, lower, upper } = problem
  const step = held.map((side, j) => (side === 0 ? 0 : side < 0 ? lower[j] : upper[j]))
  const free: number[] = []
  for (let j = 0; j < held.length; j++) if (held[j] === 0) free.push(j)
  const active = problem.rows.filter(({ isActive }) => isActive)

  const reduced = free.map((i) => free.map((j) => (j <= i ? scale[i] * hessian[i][j] * scale[j] : 0)))
  const gradient = free.map((j) => scale[j] * timesStep(hessian, j, step))
  reduced.push([...free.map(() => 0), 0])
  gradient.push(1)
  const lengths: number[] = []
  const rows = active.map((row) => {
    const entries = free.map((j) => scale[j] * row.gradient[j])
    entries.push(row.kind === 'objective' ? -1 : 0)
    const length = Math.sqrt(dot(entries, entries)) || slopeOf(row, scale)
    lengths.push(length)
    return entries.map((entry) => entry / length)
  })
  const levels = active.map((row, r) => -(row.value + dot(row.gradient, step)) / lengths[r])
  const { unknowns, isStrict, hasDependentRows } = solveEqualityQp(reduced, gradient, rows, levels)
  for (let k = 0; k < free.length; k++) step[free[k]] = scale[free[k]] * unknowns[k]
  for (let r = 0; r < active.length; r++) active[r].multiplier = unknowns[free.length + 1 + r] / lengths[r]
  return { step, level: unknowns[free.length], isStrict, hasDependentRows }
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
function block({ rows, held, lower, upper }: StepProblem, { step, level }: Trial, scale: number[]): boolean {
  const present = largestShortfall(rows)
  let first: Row | number | undefined
  let least = Infinity
  for (const row of rows) {
    if (row.isActive) continue
    const isObjective = row.kind === 'objective'
    const excess = row.value + dot(row.gradient, step) - (isObjective ? level : 0)
    if (!(excess > PARAMETERS.roundOff * slopeOf(row, scale))) continue
    const slack = Math.max((isObjective ? present : 0) - row.value, 0)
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

export function largestShortfall(rows: readonly Row[]): number {
  let largest = -Infinity
  for (const { kind, value } of rows) if (kind === 'objective') largest = Math.max(largest, value)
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
