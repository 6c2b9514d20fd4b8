import { InputError } from './api/errors.js'
import type { SolveOptions } from './api/options.js'
import type { Problem } from './api/problem.js'
import type { ObjectivesOf, PointOf, Result } from './api/result.js'
import { runMethod } from './phases/run-method.js'
import { defaultMethod } from './presets/default.js'
import { plainMethod } from './presets/plain.js'
import { define } from './problem/definition.js'
import { outerLoopOf } from './problem/outer-loop.js'
import { readSettings } from './problem/settings.js'

/** Finds one Pareto-stationary point that is feasible and, from a feasible start, no worse in any objective. */
export function solve<P extends Problem>(
  problem: P,
  options: SolveOptions<PointOf<P>, ObjectivesOf<P>>,
): Promise<Result<PointOf<P>, ObjectivesOf<P>>> {
  return solveAny(problem, (options ?? {}) as SolveOptions) as Promise<Result<PointOf<P>, ObjectivesOf<P>>>
}

async function solveAny(problem: Problem, options: SolveOptions): Promise<Result> {
  const outerLoop = outerLoopOf(problem)
  if (outerLoop) return outerLoop(problem, options)
  const definition = define(problem, options.start)
  const discrete = definition.layout.firstDiscrete
  if (discrete) {
    throw new InputError(
      `${discrete.name} takes only certain values, and this solve is continuous. Use solve from majorant or @majorant/discrete.`,
    )
  }
  const settings = readSettings(options, definition)
  return runMethod(definition, settings, settings.plain ? plainMethod : defaultMethod)
}
