import type { Problem, RunContext } from '@majorant/core'
import { difference, dot } from '@majorant/core/plugin'
import type { StandIn } from '@majorant/surrogates/internal'
import { type Design, isDesign, type Study } from '../study.js'
import { type Stencil, stencilAround } from './stencil.js'

/** This step balances truncation against round-off, for values at full precision. */
const STENCIL = { step: 1e-7, sides: 2 } as const

/** Set once the study can make no more calls, so that the local method does not take that for a failed region. */
export function localSignal({ dispatcher }: Study): { readonly aborted: boolean } {
  return {
    get aborted() {
      return dispatcher.interruption !== undefined
    },
  }
}

/** The true problem for the local method. Its calls go through the study's budget, journal and workers. */
export function recordedProblem(study: Study): Problem {
  const { composition, exact } = study
  const failed = new Float64Array(composition.outputNames.length).fill(Number.NaN)
  const values = async (x: Float64Array): Promise<Float64Array> => {
    const design = await study.callNear(x)
    return isDesign(design) ? design.outputs : failed
  }
  return composition.problemAnsweredBy((run) =>
    exact.isEmpty ? { values } : run.shared(failed, () => withinExactConstraints(study, run, failed)),
  )
}

/**
 * The local method probes and steps past constraints. There, the outputs are those of the nearest allowed point, carried
 * on along their latest slopes.
 */
function withinExactConstraints(study: Study, run: RunContext, failed: Float64Array): StandIn {
  const stencils = new Map<Design, Promise<Stencil>>()
  let latest: Stencil | undefined
  const slope = (output: number): Float64Array | undefined => latest?.gradient(({ outputs }) => outputs[output])
  async function measure(design: Design): Promise<Stencil> {
    const stencil = await stencilAround(study, design, STENCIL)
    for (let call = 0; call < stencil.size; call++) run.countEvaluation()
    return stencil
  }
  return {
    async values(x) {
      const design = await study.callNear(x)
      if (!isDesign(design)) return failed
      const beyond = difference(x, design.x)
      if (beyond.every((entry) => entry === 0)) return design.outputs
      return design.outputs.map(
        (value, output) => value + (dot(slope(output) ?? new Float64Array(x.length), beyond) || 0),
      )
    },
    async gradient(x, output) {
      const design = await study.callNear(x)
      if (!isDesign(design)) return x.map(() => Number.NaN)
      if (!stencils.has(design)) stencils.set(design, measure(design))
      latest = await stencils.get(design)
      return slope(output) as Float64Array
    },
  }
}
