import type { Surrogate } from '@majorant/core'
import { adaptive } from '@majorant/surrogates'
import { mapFunctions } from '../problem/black-boxes.js'
import { type Design, isDesign, type Study } from '../study.js'
import { solveFrom } from './local-method.js'
import type { LocalOptions } from './preference.js'
import { type Stencil, stencilAround } from './stencil.js'

/** Steps land on kinks, where differences would mix the pieces. So slopes are taken this far aside, in unit coordinates. */
const ASIDE = 2e-6
const MOST_GRADIENTS = { base: 40, perVariable: 20 }

/**
 * Descends along hidden kinks with sampled gradients. Each gives a plane under one smooth piece, and the largest of the
 * planes is a model with the same kinks, as in a bundle method. Gives the designs that it called.
 */
export async function sharpenAtKinks(study: Study, from: Design, options: LocalOptions): Promise<Design[]> {
  const { composition, space, random } = study
  const stencils = new Map<string, Promise<Stencil | undefined>>()
  async function sample(x: Float64Array): Promise<Stencil | undefined> {
    const aside = await study.callNear(space.step(x, random.direction(space.size), ASIDE))
    return isDesign(aside) ? stencilAround(study, aside, 1) : undefined
  }
  const functions = [...composition.objectives, ...composition.inequalities, ...composition.equalities]
  const read = (k: number) => (design: Design) => [...design.objectives, ...design.constraints][k]

  function withSampledGradients(surrogate: Surrogate, isEquality: boolean): Surrogate {
    const pick = read(functions.findIndex((each) => each.surrogate === surrogate))
    const value = async (x: Float64Array): Promise<number> => {
      const design = await study.callNear(x)
      return isDesign(design) ? pick(design) : Number.NaN
    }
    const slope = async (x: Float64Array): Promise<Float64Array> => {
      if (!stencils.has(x.join())) stencils.set(x.join(), sample(x))
      return (await stencils.get(x.join()))?.gradient(pick) ?? x.map(() => Number.NaN)
    }
    const sampled = adaptive(isEquality ? { value, gradient: slope } : { value, subgradient: slope })
    return { ...sampled, convex: false, maximized: surrogate.maximized }
  }
  const problem = mapFunctions(composition.problem, (surrogate, group) =>
    surrogate.derivativeFree ? withSampledGradients(surrogate, group === 'equalities') : surrogate,
  )
  const { goals, weights, leeway } = options
  const first = study.outcomes.length
  const mostPoints = MOST_GRADIENTS.base + MOST_GRADIENTS.perVariable * space.size
  await solveFrom(study, problem, from, { goals, weights, leeway, lookAround: false }, mostPoints)
  return study.outcomes.slice(first).filter(isDesign)
}
