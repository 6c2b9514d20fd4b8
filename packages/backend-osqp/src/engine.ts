import { type Awaitable, InputError, type QpEngine, type QpHints, type QpSolution } from '@majorant/core'
import { after, sparseMatrix } from '@majorant/core/plugin'
import { polishSparseQp } from '@majorant/kernels'
import { Admm } from './admm.js'
import { LinearSystem } from './linear-system.js'
import { EXACT, type Forms, polished } from './polishing.js'
import { equilibrate, type ScaledQp, scaledIterate, unscaledPoint } from './scaling.js'
import { assess, provesInfeasible, provesUnbounded } from './termination.js'

export interface OsqpOptions {
  /** Absolute and relative. Default 1e-6. */
  readonly tolerance?: number
  /** Default 4000. */
  readonly maxIterations?: number
}

const CHECK_EVERY = 25
const ADAPT_EVERY = 50

/** The algorithm of Stellato, Banjac, Goulart, Bemporad and Boyd (2020). It is not the C library. */
export function osqpEngine({ tolerance = 1e-6, maxIterations = 4000 }: OsqpOptions = {}): QpEngine {
  if (!(tolerance >= 0 && Number.isFinite(tolerance)))
    throw new InputError(`OSQP's tolerance is ${tolerance}. Give a finite number of at least 0, such as 1e-6.`)
  if (!(maxIterations >= 0))
    throw new InputError(`OSQP's maxIterations is ${maxIterations}. Give a count, such as 4000.`)
  const solve = (qp: Forms, hints: QpHints = {}): Awaitable<QpSolution> => {
    let started: Solve | undefined
    const abandon = (error: unknown): QpSolution => {
      started?.dispose()
      if (error instanceof RangeError) return { status: 'failed', message: 'the QP is too large to factor' }
      throw error
    }
    try {
      // A large QP is often solved by its guess's active set, and that spares the scaling and a factorisation.
      const guess = hints.near && !qp.dense && polished(qp, hints.near, 'guess')
      if (guess && guess.residual <= EXACT) return { ...guess.point, status: 'solved', iterations: 0 }
      started = new Solve(qp, hints, { tolerance, maxIterations })
      const solution = started.run()
      return solution instanceof Promise ? solution.catch(abandon) : solution
    } catch (error) {
      return abandon(error)
    }
  }
  return {
    name: 'osqp',
    solve(dense, hints) {
      const n = dense.cost.length
      return solve(
        { dense, sparse: { ...dense, hessian: sparseMatrix(dense.hessian, n), rows: sparseMatrix(dense.rows, n) } },
        hints,
      )
    },
    solveSparse: (sparse, hints) => solve({ sparse }, hints),
    polishSparse: polishSparseQp,
  }
}

/** One QP on its way. It waits only if `shouldStop` makes it. */
class Solve {
  private readonly scaled: ScaledQp
  private readonly system: LinearSystem
  private readonly admm: Admm
  private iterations = 0
  /** ADMM finds the active set long before it has the digits, so polishing is also tried on the way. */
  private nextPolish = CHECK_EVERY

  constructor(
    private readonly qp: Forms,
    private readonly hints: QpHints,
    private readonly options: Required<OsqpOptions>,
  ) {
    this.scaled = equilibrate(qp.sparse)
    this.system = new LinearSystem(this.scaled)
    this.admm = new Admm(this.scaled, this.system, scaledIterate(this.scaled, hints.near))
  }

  run(): Awaitable<QpSolution> {
    if (this.iterations === 0) this.admm.factor()
    for (;;) {
      const solution = this.advance()
      if (solution) return this.finish(solution)
      const stop = this.hints.shouldStop?.() ?? false
      if (stop !== false)
        return after(stop, (isStopped) =>
          isStopped ? this.finish({ status: 'failed', message: 'it was asked to stop' }) : this.run(),
        )
    }
  }

  /** Frees the factor, which is in WebAssembly's memory. */
  dispose(): void {
    this.system.dispose()
  }

  /** Iterates up to the next check. */
  private advance(): QpSolution | undefined {
    const { scaled, admm, options } = this
    const end = Math.min(this.iterations + CHECK_EVERY, options.maxIterations)
    for (; this.iterations < end; this.iterations++) admm.step()
    const { isPrimalSmall, isDualSmall, isSolved, imbalance } = assess(scaled, admm, options.tolerance)
    if (Number.isNaN(imbalance)) return { status: 'failed', message: 'the QP is not finite' }
    if (!isPrimalSmall && provesInfeasible(scaled, admm)) return { status: 'infeasible' }
    if (!isDualSmall && provesUnbounded(scaled, admm)) return { status: 'unbounded' }
    const isLast = this.iterations >= options.maxIterations
    if (isSolved || isLast || this.iterations === this.nextPolish) {
      const { point, residual } = polished(this.qp, unscaledPoint(scaled, admm), 'iterate')
      if (isSolved || residual <= EXACT) return { ...point, status: 'solved' }
      if (isLast) return { ...point, status: 'inaccurate' }
      this.nextPolish *= 2
    }
    if (this.iterations % ADAPT_EVERY === 0) admm.adapt(imbalance)
    return undefined
  }

  private finish(solution: QpSolution): QpSolution {
    this.dispose()
    return { ...solution, iterations: this.iterations }
  }
}
