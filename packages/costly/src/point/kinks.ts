import type { Surrogate } from '@majorant/core'
import { adaptive } from '@majorant/surrogates'
import { mapFunctions } from '../problem/black-boxes.js'
import { type Design, isDesign, type Study } from '../study.js'
import { solveFrom } from './local-method.js'
import { type LocalOptions, Preference } from './preference.js'
import { type Stencil, stencilAround } from './stencil.js'

/** Steps land on kinks, where differences would mix the pieces. So slopes are taken this far aside, in unit coordinates. */
const ASIDE = 5e-7
const STENCIL = { step: 1e-8, sides: 1 } as const
const MOST_GRADIENTS = { base: 40, perVariable: 20 }
/** Where a piece is not convex, its old planes can block a descent. A new run starts without them. */
const MOST_RUNS = 4

/**
 * Descends along hidden kinks with sampled gradients. Each gives a plane under one smooth piece, and the largest of the
 * planes is a model with the same kinks, as in a bundle method. Gives the best design that it saw.
 * `share` is how much of the usual effort to spend.
 */
export async function sharpenAtKinks(study: Study, from: Design, options: LocalOptions, share = 1): Promise<Design> {
  const { composition, space, random } = study
  const stencils = new Map<string, Promise<Stencil | undefined>>()
  async function sample(x: Float64Array): Promise<Stencil | undefined> {
    const aside = await study.callNear(space.step(x, random.direction(space.size), ASIDE))
    return isDesign(aside) ? stencilAround(study, aside, STENCIL) : undefined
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
  const preference = new Preference(study, options)
  const mostPoints = Math.ceil(share * (MOST_GRADIENTS.base + MOST_GRADIENTS.perVariable * space.size))
  let best = from
  for (let runs = 0; runs < share * MOST_RUNS && !study.isOver; runs++) {
    const [before, first] = [best, study.outcomes.length]
    await solveFrom(study, problem, best, { goals, weights, leeway, lookAround: false }, mostPoints)
    best = preference.best(best, study.outcomes.slice(first).filter(isDesign))
    if (!preference.improves(before, best)) break
  }
  return best
}
