import { type Result, solve } from '@majorant/core'
import { describeLimit } from '@majorant/core/internal'
import type { Tree } from './branch-and-bound.js'
import type { Outcome } from './neighbourhood.js'
import type { Search } from './search.js'
import type { DiscreteResult } from './types.js'

/** How the search ended. */
export interface Findings {
  /** Set when no allowed point is left that could do better. */
  readonly proof?: 'linear' | 'enumeration' | 'tree'
  readonly tree?: Tree
  readonly descent?: Outcome
}

type Verdict = Pick<Result, 'status' | 'message'>

export async function presentResult(search: Search, findings: Findings): Promise<DiscreteResult> {
  const { view, budget, options, improvements, start, fault } = search
  const last = await lastSolve(search)
  const gap = gapOf(search, findings)
  const { status, message } = verdict(search, findings, last, gap)
  const { conflict, ...rest } = last
  const isProved = findings.proof && !fault && (view.signs.length === 1 || findings.proof === 'enumeration')
  return {
    ...rest,
    status,
    message,
    ...(start.violation < Infinity && { initialObjectives: view.nameObjectives(start.objectives) }),
    optimality: status !== 'converged' ? 'none' : isProved ? 'global' : 'local',
    ...(status === 'infeasible' && { conflict: conflict ?? [] }),
    warnings: [
      ...last.warnings,
      ...(fault ? [`Points where a function failed were passed over. ${fault.message}`] : []),
    ],
    iterations: improvements.length,
    ...search.counts,
    evaluations: budget.evaluations,
    seconds: budget.seconds,
    nodes: findings.tree?.nodes ?? 0,
    ...(gap !== undefined && { gap }),
    ...(options.trace && { trace: improvements }),
  }
}

/**
 * The continuous solve of the whole problem at the incumbent's discrete values, which gives the multipliers and the
 * certificate. If no point has worked, it lets the functions' exception through.
 */
async function lastSolve(search: Search): Promise<Result> {
  const { incumbent, budget, grid, problem, options, merit } = search
  if (incumbent.result && !search.isRelaxable) return incumbent.result
  if (incumbent.snapshot && budget.limit) return { ...incumbent.snapshot, stationarity: 1 }
  const { backend, plain, tolerance, maxIterations, concurrency, maxEvaluations = Infinity } = options
  const box = grid.fixedAt(incumbent.x)
  const result = await solve(
    { ...problem, ...box },
    {
      ...{
        backend,
        plain,
        tolerance,
        maxIterations,
        concurrency,
        start: incumbent.x,
        lookAround: false,
        ...merit.preferences,
      },
      ...(budget.limit ? { maxIterations: 0 } : budget.remaining),
      maxEvaluations: Math.max(0, maxEvaluations - budget.evaluations),
    },
  )
  budget.charge(result)
  return result
}

function gapOf({ view, isFeasible, incumbent, fault }: Search, { proof, tree }: Findings): number | undefined {
  if (view.signs.length > 1 || !isFeasible || fault) return undefined
  if (proof) return 0
  const [value] = incumbent.objectives
  const gap = tree && view.convex ? Math.max(0, value - tree.bound) / (Math.abs(value) || 1) : Infinity
  return Number.isFinite(gap) ? gap : undefined
}

function verdict(search: Search, findings: Findings, last: Result, gap: number | undefined): Verdict {
  const { budget, options, isFeasible, view } = search
  const { proof, tree, descent } = findings
  const gapNote = gap ? ` No allowed point is more than ${Number((100 * gap).toPrecision(2))}% better.` : ''
  if (descent === 'unbounded') {
    const message = 'The objectives improve without limit over the allowed values. Add a bound or a constraint.'
    return { status: 'unbounded', message: last.status === 'unbounded' ? last.message : message }
  }
  if (budget.limit) {
    const found =
      isFeasible || last.maxViolation === 0
        ? 'with the best allowed point so far'
        : 'before any allowed point was feasible'
    return { status: budget.limit, message: `${describeLimit(budget.limit, options)}, ${found}.${gapNote}` }
  }
  if (!isFeasible && last.status !== 'converged') return withoutPoint(search, findings)
  if (last.status !== 'converged') {
    const status = last.status === 'infeasible' ? 'stalled' : last.status
    return { status, message: `At the best allowed values found, the continuous solve ended so: ${last.message}` }
  }
  if (descent === 'unfinished') {
    return { status: 'iteration-limit', message: 'Neighbouring values were still doing better. Go on from this point.' }
  }
  const rest = search.grid.hasContinuous(search.grid.innerBox) ? ' The continuous variables are stationary.' : ''
  if (proof) {
    const how = proof === 'tree' ? `branch and bound has shown in ${tree?.nodes} nodes` : 'every one was tried'
    const claim = view.signs.length > 1 ? 'is better in every objective' : 'is better'
    return { status: 'converged', message: `No allowed point ${claim}: ${how}.${rest}` }
  }
  const isCutShort = tree && tree.bound < Infinity
  const treeNote = isCutShort ? ` Branch and bound stopped unfinished after ${tree.nodes} nodes.${gapNote}` : ''
  return { status: 'converged', message: `No neighbouring allowed value does better.${rest}${treeNote}` }
}

/** `infeasible` needs a proof, or at least a tree in which every local solve said so. */
function withoutPoint({ fault }: Search, { proof, tree }: Findings): Verdict {
  if (proof && !fault) return { status: 'infeasible', message: 'No allowed values meet the constraints together.' }
  if (tree?.bound === Infinity && !fault) {
    const message =
      'No allowed values were found that meet the constraints together. The problem may not be convex, so another start may find some.'
    return { status: 'infeasible', message }
  }
  const advice = tree ? 'Raise maxNodes, or give a feasible start.' : 'Give a feasible start, or more starts.'
  return { status: 'stalled', message: `No feasible allowed point was found, though there may be one. ${advice}` }
}
