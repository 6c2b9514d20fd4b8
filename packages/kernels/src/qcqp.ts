import { Outcome } from './portable/qcqp/outcome.js'
import { Source } from './portable/qcqp/solver.js'
import type { Task } from './portable/qcqp/task.js'
import type { Qcqp, QcqpMultipliers, QcqpSolution } from './qcqp-types.js'
import { QcqpWriter } from './qcqp-writer.js'
import { type Runtime, runtimeFor } from './runtime.js'

const STATUSES: Record<Exclude<Outcome, Outcome.Running>, QcqpSolution['status']> = {
  [Outcome.Solved]: 'solved',
  [Outcome.Inaccurate]: 'inaccurate',
  [Outcome.Infeasible]: 'infeasible',
  [Outcome.Unbounded]: 'unbounded',
  [Outcome.Stalled]: 'stalled',
  [Outcome.TooLarge]: 'too-large',
  [Outcome.Malformed]: 'malformed',
}
const METHODS: Record<Source, QcqpSolution['method']> = {
  [Source.Start]: 'start',
  [Source.SeparableDual]: 'separable-dual',
  [Source.InteriorPoint]: 'interior-point',
  [Source.CautiousInteriorPoint]: 'cautious-interior-point',
}

const writers = new WeakMap<Runtime, QcqpWriter>()

/** Solves one problem in turns of some hundredths of a second, or of one factorisation if that takes longer. */
export class QcqpSolver {
  private readonly runtime: Runtime
  private task: Task | undefined

  /** `warmStart` holds the multipliers of a nearby problem of the same shape. `simd: false` avoids WebAssembly. */
  constructor(
    private readonly problem: Qcqp,
    { warmStart, simd = true }: { readonly warmStart?: QcqpMultipliers; readonly simd?: boolean } = {},
  ) {
    const runtime = runtimeFor(simd)
    this.runtime = runtime
    if (!writers.has(runtime)) writers.set(runtime, new QcqpWriter(runtime))
    try {
      writers.get(runtime)?.write(problem, warmStart)
      this.task = runtime.keep(runtime.entry.startTask())
    } catch (error) {
      if (!runtime.recover(error)) throw error
    }
  }

  /** Whether the host runs WebAssembly SIMD. */
  static get hasSimd(): boolean {
    return runtimeFor(true).isSimd
  }

  /** Works for one turn. The solution comes once, and frees the solver's memory. */
  advance(): QcqpSolution | undefined {
    const { runtime, task } = this
    if (!task) return tooLarge(this.problem)
    try {
      const outcome = runtime.entry.takeTurn(task)
      if (outcome === Outcome.Running) return undefined
      const solution = this.read(task, outcome)
      this.dispose()
      return solution
    } catch (error) {
      this.task = undefined
      if (runtime.recover(error)) return tooLarge(this.problem)
      throw error
    }
  }

  /** Frees the memory of a solver that is given up. */
  dispose(): void {
    if (this.task) this.runtime.release(this.task)
    this.task = undefined
  }

  private read(task: Task, outcome: keyof typeof STATUSES): QcqpSolution {
    const { runtime } = this
    const { entry } = runtime
    const { size, objectives, constraints, equalities } = this.problem
    const firstEquality = objectives.length + constraints.length
    const rows = runtime.reals(entry.rowMultipliersOf(task), firstEquality + equalities.length)
    return {
      status: STATUSES[outcome],
      step: runtime.reals(entry.stepOf(task), size).slice(),
      multipliers: {
        objectives: rows.slice(0, objectives.length),
        constraints: rows.slice(objectives.length, firstEquality),
        equalities: rows.slice(firstEquality),
        bounds: runtime.reals(entry.boundMultipliersOf(task), size).slice(),
      },
      convexification: entry.shiftOf(task),
      method: METHODS[entry.sourceOf(task)],
      factorizations: entry.factorisationsOf(task),
      analyzed: Boolean(entry.wasAnalysed(task)),
    }
  }
}

function tooLarge({ size, objectives, constraints, equalities }: Qcqp): QcqpSolution {
  const multipliers = {
    objectives: new Float64Array(objectives.length),
    constraints: new Float64Array(constraints.length),
    equalities: new Float64Array(equalities.length),
    bounds: new Float64Array(size),
  }
  const work = { convexification: 0, method: 'start', factorizations: 0, analyzed: false } as const
  return { status: 'too-large', step: new Float64Array(size), multipliers, ...work }
}
