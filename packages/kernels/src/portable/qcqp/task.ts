import { Answer } from './answer.js'
import { DenseProgram } from './dense-program.js'
import type { Input } from './input.js'
import { Outcome } from './outcome.js'
import { Presolve } from './presolve.js'
import { Solver } from './solver.js'
import { SparseProgram } from './sparse-program.js'
import { Survey } from './survey.js'
import type { NewtonSystem } from './systems/newton-system.js'
import { RowSpaceSystem } from './systems/row-space.js'
import { analyse, SparseSystem } from './systems/sparse.js'
import { VariableSpaceSystem } from './systems/variable-space.js'

/** Multiplications between two returns to the host: some hundredths of a second. */
const WORK_PER_TURN = 2e7

/** One problem, from its input to its answer. It keeps nothing of the input, so several tasks can take turns. */
export class Task {
  outcome: Outcome = Outcome.Running
  readonly answer: Answer
  solver: Solver | null = null
  /** Its pattern had not been seen lately. */
  wasAnalysed: boolean = false

  constructor(input: Input) {
    this.answer = new Answer(input.variables, input.rowCount)
    const survey = new Survey(input)
    if (survey.isMalformed || input.objectiveCount === 0) this.outcome = Outcome.Malformed
    else if (survey.isTooLarge()) this.outcome = Outcome.TooLarge
    else if (survey.prefersDense()) this.poseDense(input, survey)
    else this.poseSparse(input, survey)
    const { solver } = this
    if (solver !== null) solver.start(input)
  }

  takeTurn(): Outcome {
    const { solver } = this
    if (solver === null) return this.outcome
    for (let work = 0.0; this.outcome === Outcome.Running && work < WORK_PER_TURN; work += solver.inertia.system.work)
      this.outcome = solver.step()
    return this.outcome
  }

  private poseDense(input: Input, survey: Survey): void {
    const presolve = new Presolve(input, survey, false)
    const program = new DenseProgram(input, survey, presolve)
    this.solver = new Solver(program, program, denseSystemOf(program), presolve, this.answer)
  }

  private poseSparse(input: Input, survey: Survey): void {
    const presolve = new Presolve(input, survey, true)
    if (presolve.isInfeasible) {
      this.outcome = Outcome.Infeasible
      return
    }
    const program = new SparseProgram(input, survey, presolve)
    const analysis = analyse(program)
    this.wasAnalysed = analysis.uses === 1
    if (analysis.isTooLarge) this.outcome = Outcome.TooLarge
    else this.solver = new Solver(program, null, new SparseSystem(program, analysis), presolve, this.answer)
  }
}

function denseSystemOf(program: DenseProgram): NewtonSystem {
  const rank = program.rowCount + program.factorOwners.length
  if (program.isDiagonalPlusLowRank() && program.size > 2 * rank + 60) return new RowSpaceSystem(program)
  return new VariableSpaceSystem(program)
}
