import type { Result } from '@majorant/core'
import { type Design, isDesign, type Study } from '../study.js'
import { sharpenAtKinks } from './kinks.js'
import { type LocalRun, solveFrom } from './local-method.js'
import { type LocalOptions, Preference } from './preference.js'
import { recordedProblem } from './recorded-problem.js'
import { kinkedOutputs, lookPastSteps, noteKinks, noteNoise } from './roughness.js'

/** A design, and the local method's verdict on it where that can be trusted. */
export interface Refinement {
  readonly design: Design
  readonly verdict?: Result
}

/** The local method gets calls for `first` gradients before its point is checked, and `growth` times more each time after. */
const GRADIENTS = { first: 20, growth: 4 }
/** The share of a descent along kinks that is spent to find out whether there are any. */
const KINK_TRIAL = 0.15

/** Takes a design as far as derivatives can: by the local method where the functions are smooth, and along their kinks. */
export async function refine(study: Study, from: Design, options: LocalOptions): Promise<Refinement> {
  if (!study.findings.has('noise')) await noteNoise(study, from)
  // Within exact constraints, differences take steps that are too short for rounded values.
  const isRough = study.findings.has('noise') || (study.findings.has('rounding') && !study.exact.isEmpty)
  if (isRough || study.isOver) return { design: from }
  const problem = recordedProblem(study)
  const preference = new Preference(study, options)
  let design = from
  for (let gradients = GRADIENTS.first; ; gradients *= GRADIENTS.growth) {
    const run = await solveFrom(study, problem, design, options, gradients * (study.space.size + 1))
    const checked = run ? await crossCheck(study, run, options) : { design }
    const isOnItsWay =
      run?.verdict.status === 'evaluation-limit' && !study.findings.has('kinks') && !study.findings.has('noise')
    // A run that gains nothing has met the limit of the values' precision, unless it is a short first one.
    const isStuck =
      (gradients > GRADIENTS.first || study.findings.has('rounding')) &&
      design.isFeasible &&
      !preference.improves(design, checked.design)
    if (!isOnItsWay || isStuck || study.isOver) return checked
    design = checked.design
  }
}

/**
 * Finite differences cannot see a kink or a step, so a verdict from them stands only if no better point lies past one,
 * or at an adjacent value of a discrete variable.
 */
export async function crossCheck(
  study: Study,
  { design, verdict }: LocalRun,
  options: LocalOptions,
): Promise<Refinement> {
  if (verdict.status === 'unbounded') return { design, verdict }
  const preference = new Preference(study, options)
  let [near, kinked] = [design, await kinkedOutputs(study, design)]
  if (kinked.length === 0 && verdict.status !== 'converged' && !study.findings.has('rounding') && !study.isOver) {
    // The local method may crawl beside a kink without resting on it.
    near = await sharpenAtKinks(study, design, options, KINK_TRIAL)
    kinked = await kinkedOutputs(study, near)
  }
  if (kinked.length > 0 || verdict.status === 'stalled') await noteNoise(study, design)
  const hasKinks = kinked.length > 0 && !study.findings.has('noise')
  if (hasKinks) noteKinks(study, kinked)
  const neighbours = await Promise.all(study.space.neighbours(design.x).map((x) => study.callNear(x)))
  const others = [
    hasKinks ? await sharpenAtKinks(study, near, options) : near,
    ...(await lookPastSteps(study, design)),
    ...neighbours.filter(isDesign),
  ]
  const best = preference.best(design, others)
  const isSmooth = kinked.length === 0 && !study.findings.has('noise')
  const isStanding = isSmooth || (hasKinks && verdict.status === 'converged')
  return isStanding && !study.dispatcher.interruption && !preference.improves(design, best)
    ? { design, verdict }
    : { design: best }
}
