// What the host may call. In WebAssembly the objects and arrays that these functions pass are addresses.
import { type Integers, type int, integers, type Reals, reals } from './platform.js'
import { Input } from './qcqp/input.js'
import type { Outcome } from './qcqp/outcome.js'
import { Source } from './qcqp/solver.js'
import { Task } from './qcqp/task.js'
import { analysisOf } from './sparse/analysis.js'
import { RefinedLdl } from './sparse/refined-ldl.js'

export * from './selection/entry.js'

const input = new Input()

export function newReals(length: int): Reals {
  return reals(length)
}

export function newIntegers(length: int): Integers {
  return integers(length)
}

export function inputReals(length: int): Reals {
  if (input.reals.length < length) input.reals = reals(length)
  return input.reals
}

export function inputIntegers(length: int): Integers {
  if (input.integers.length < length) input.integers = integers(length)
  return input.integers
}

export function startTask(): Task {
  input.readHeader()
  return new Task(input)
}

export function takeTurn(task: Task): Outcome {
  return task.takeTurn()
}

export function stepOf(task: Task): Reals {
  return task.answer.step
}

export function rowMultipliersOf(task: Task): Reals {
  return task.answer.rowMultipliers
}

export function boundMultipliersOf(task: Task): Reals {
  return task.answer.boundMultipliers
}

export function shiftOf(task: Task): number {
  return task.answer.shift
}

export function sourceOf(task: Task): Source {
  const { solver } = task
  return solver === null ? Source.Start : solver.source
}

export function factorisationsOf(task: Task): int {
  const { solver } = task
  return solver === null ? 0 : solver.inertia.factorisations
}

export function wasAnalysed(task: Task): boolean {
  return task.wasAnalysed
}

/** Nothing if the factor would be too large. */
export function newMatrix(
  size: int,
  positives: int,
  rows: Integers,
  columns: Integers,
  mostWork: number,
): RefinedLdl | null {
  const analysis = analysisOf(size, rows, columns)
  return analysis.isTooLarge || analysis.work > mostWork ? null : new RefinedLdl(analysis, positives)
}

export function valuesOf(matrix: RefinedLdl): Reals {
  return matrix.values
}

export function diagonalOf(matrix: RefinedLdl): Reals {
  return matrix.diagonal
}

export function factorMatrix(matrix: RefinedLdl, regularisation: number): int {
  matrix.regularisation.fill(regularisation)
  matrix.factor(true)
  return matrix.ldl.hasExpectedSigns ? 1 : 0
}

export function solveMatrix(matrix: RefinedLdl, x: Reals, tolerance: number): void {
  matrix.solve(x, tolerance)
}
