import type { Awaitable, Backend, ShouldStop, Subproblem, SubproblemSolution } from '@majorant/core'
import { after } from '@majorant/core/plugin'
import { type QcqpSolution, QcqpSolver } from '@majorant/kernels'
import { leastViolation, showsInfeasible } from './least-violation.js'

export interface NativeOptions {
  /** False asks for the TypeScript kernels. They are also used where the host has no WebAssembly SIMD. */
  readonly simd?: boolean
}

export interface NativeBackend extends Backend {
  /** Which kernels are in use. */
  readonly kernels: 'simd' | 'typescript'
}

const VERDICTS: Record<QcqpSolution['status'], Pick<SubproblemSolution, 'status' | 'message'>> = {
  solved: { status: 'solved' },
  inaccurate: { status: 'inaccurate', message: 'the interior point stalled near the solution' },
  infeasible: { status: 'infeasible', message: 'the subproblem is infeasible' },
  unbounded: { status: 'unbounded', message: 'the subproblem is unbounded' },
  stalled: { status: 'failed', message: 'the interior point stalled' },
  malformed: { status: 'failed', message: 'the subproblem has a number that is not finite, or a wrong size or index' },
  'too-large': { status: 'failed', message: 'the subproblem is too large: its matrices would not fit in memory' },
}

/** The default backend. It solves the subproblem directly and keeps its structure. */
export function native({ simd = true }: NativeOptions = {}): NativeBackend {
  return {
    name: 'native',
    sparseCurvature: true,
    indefiniteCurvature: true,
    get kernels() {
      return simd && QcqpSolver.hasSimd ? 'simd' : 'typescript'
    },
    solve: (subproblem, warmStart, shouldStop) =>
      after(drive(new QcqpSolver(subproblem, { warmStart, simd }), subproblem, shouldStop), (solution) =>
        solution.message === VERDICTS.stalled.message ? explained(solution, subproblem, simd, shouldStop) : solution,
      ),
  }
}

/** The commonest reason for a stall is constraints that only just miss each other. */
function explained(
  stalled: SubproblemSolution,
  subproblem: Subproblem,
  simd: boolean,
  shouldStop?: ShouldStop,
): Awaitable<SubproblemSolution> {
  const search = leastViolation(subproblem)
  return after(drive(new QcqpSolver(search, { simd }), search, shouldStop), (solution) =>
    showsInfeasible(search, solution) ? { ...stalled, ...VERDICTS.infeasible } : stalled,
  )
}

/** Gives the solver turns until it ends. It waits only if `shouldStop` makes it. */
function drive(solver: QcqpSolver, subproblem: Subproblem, shouldStop?: ShouldStop): Awaitable<SubproblemSolution> {
  for (;;) {
    const solution = solver.advance()
    if (solution) {
      const { status, message } = VERDICTS[solution.status]
      return {
        status,
        message,
        step: solution.step,
        multipliers: solution.multipliers,
        convexification: solution.convexification,
      }
    }
    const stop = shouldStop?.() ?? false
    if (stop === false) continue
    if (stop === true) return abandon(solver, subproblem)
    return stop.then((isStopped) => (isStopped ? abandon(solver, subproblem) : drive(solver, subproblem, shouldStop)))
  }
}

function abandon(solver: QcqpSolver, { size, objectives, constraints, equalities }: Subproblem): SubproblemSolution {
  solver.dispose()
  const multipliers = {
    objectives: new Float64Array(objectives.length),
    constraints: new Float64Array(constraints.length),
    equalities: new Float64Array(equalities.length),
    bounds: new Float64Array(size),
  }
  return { status: 'failed', message: 'it was asked to stop', step: new Float64Array(size), multipliers }
}
