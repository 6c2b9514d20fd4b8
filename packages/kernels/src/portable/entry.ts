// What the host may call. In WebAssembly the objects and arrays that these functions pass are addresses.
import { type Integers, type int, integers, type Reals, reals } from './platform.js'
import { Input } from './qcqp/input.js'
import { Task } from './qcqp/task.js'
import { analysisOf } from './sparse/analysis.js'
import { RefinedLdl } from './sparse/refined-ldl.js'

export * from './selection/entry.js'

const input = new Input()
const summary = reals(4)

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

export function takeTurn(task: Task): int {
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

export function summaryOf(task: Task): Reals {
  const { solver } = task
  summary[0] = task.answer.shift
  summary[1] = solver === null ? 0 : solver.source
  summary[2] = solver === null ? 0 : solver.inertia.factorisations
  summary[3] = task.wasAnalysed ? 1 : 0
  return summary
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
