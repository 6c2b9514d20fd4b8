import type { ProblemView } from '@majorant/core'
import type { Merit } from '@majorant/discrete/internal'
import type { Design, SolveResult } from '@majorant/front/internal'

/** Points are one optimum when no entry differs by more than this share of its size, or of its range if that is less. */
const SAME_POINT = 1e-3
/** A solve that missed the tolerance must beat one that met it by this share. */
const UNCERTIFIED_GAIN = 1e-6

/** The distinct points at which solves converged, the best first, with how many solves reached each. */
export function distinctOptima(
  runs: readonly SolveResult[],
  merit: Merit,
  view: ProblemView,
  discrete: readonly number[],
): { point: Design; count: number }[] {
  const isSame = (a: readonly number[], b: readonly number[]): boolean =>
    discrete.every((j) => a[j] === b[j]) &&
    a.every((value, j) => {
      const size = Math.max(Math.abs(value), Math.min(Math.abs(view.start[j]) || 1, 1))
      return Math.abs(value - b[j]) <= SAME_POINT * Math.min(size, view.upper[j] - view.lower[j])
    })
  const points = runs.flatMap(({ status, point }) => (status === 'converged' && point ? [point] : []))
  const optima: { point: Design; count: number }[] = []
  for (const point of points.sort((a, b) => merit.of(a.objectives) - merit.of(b.objectives))) {
    const known = optima.find((optimum) => isSame(optimum.point.x, point.x))
    if (known) known.count++
    else optima.push({ point, count: 1 })
  }
  return optima
}

/** An unbounded run, or else the one with the best feasible point, or else the least infeasible. The earlier wins a tie. */
export function bestRun(runs: readonly SolveResult[], merit: Merit): SolveResult | undefined {
  const beats = (a: SolveResult, b: SolveResult): boolean => {
    const [mine, theirs] = [a, b].map(({ point, status }) =>
      point && (status === 'converged' || merit.violation(point.objectives) === 0) ? point.objectives : undefined,
    )
    if (!mine || !theirs) return !theirs && (mine !== undefined || violationOf(a) < violationOf(b))
    if ((a.status === 'converged') === (b.status === 'converged')) return merit.prefers(mine, theirs)
    const margin = (a.status === 'converged' ? 1 : -1) * UNCERTIFIED_GAIN * Math.abs(merit.of(theirs))
    return merit.of(mine) < merit.of(theirs) + margin
  }
  return (
    runs.find(({ status }) => status === 'unbounded') ??
    runs.reduce((best, run) => (beats(run, best) ? run : best), runs[0])
  )
}

function violationOf({ result }: SolveResult): number {
  return result?.maxViolation ?? Infinity
}
