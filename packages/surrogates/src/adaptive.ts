import type { Approximation, RunContext, Surrogate } from '@majorant/core'
import { after } from '@majorant/core/plugin'
import { splitHessian } from './curvature/split.js'
import { cuttingPlanes } from './cutting-planes.js'
import { type Oracle, oracleOf } from './derivatives/oracle.js'
import { QuasiNewton } from './derivatives/quasi-newton.js'
import { costOf, type FunctionInput, isKnownConvex, isSurrogate, requireFunction } from './functions.js'
import { readSymmetric } from './input.js'
import { withSafetyTerm } from './safety-term.js'

/** The first safety term, relative to the slope. With no curvature to go by, the first step is one of typical size. */
export const CAUTION = { withHessian: 1e-2, withoutHessian: 1 }

/** The automatic surrogate: the gradient, the positive part of the Hessian, and a safety term that each step checks. */
export function adaptive(f: FunctionInput): Surrogate {
  requireFunction(f, 'adaptive')
  return {
    kind: 'adaptive',
    convex: isKnownConvex(f),
    maximized: isSurrogate(f) && f.maximized,
    ...costOf(f),
    start(run) {
      if (isSurrogate(f)) return withSafetyTerm(f.start(run), run, f.exact ? 0 : CAUTION.withHessian)
      if (typeof f === 'function') return fromSlopes(oracleOf(f, run), run)
      if ('model' in f) {
        return withSafetyTerm(
          { value: (x) => f.value(x), model: (y) => f.model(y, run.scale) },
          run,
          CAUTION.withHessian,
        )
      }
      const oracle = oracleOf(f, run)
      if ('subgradient' in f) return cuttingPlanes(oracle, run)
      const hessian = f.hessian?.bind(f)
      if (!hessian) return fromSlopes(oracle, run)
      const local: Approximation = {
        value: oracle.value,
        model: (y, constant) =>
          after(oracle.slope(y, constant), ({ gradient }) =>
            after(hessian(y.slice()), (matrix) => ({
              constant,
              gradient,
              ...splitHessian(readSymmetric(matrix, `the Hessian of ${run.name}`, run.size), run.scale),
            })),
          ),
        review: ({ step }) => oracle.noteStep?.(step),
      }
      return withSafetyTerm(local, run, CAUTION.withHessian)
    },
  }
}

/** A surrogate as it is, and any other function with the automatic one. */
export function asSurrogate(f: FunctionInput): Surrogate {
  return isSurrogate(f) ? f : adaptive(f)
}

/** The automatic surrogate of a function whose curvature has to be learnt. */
export function fromSlopes(oracle: Oracle, run: RunContext): Approximation {
  const hessian = new QuasiNewton(run.scale)
  const local: Approximation = {
    value: oracle.value,
    model: (y, constant) =>
      after(oracle.slope(y, constant), (slope) => ({
        constant,
        gradient: slope.gradient,
        ...hessian.curvatureAt(y, slope),
      })),
    review: ({ step }) => oracle.noteStep?.(step),
  }
  return withSafetyTerm(local, run, CAUTION.withoutHessian)
}
