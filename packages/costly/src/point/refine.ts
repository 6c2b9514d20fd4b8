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

/** The local method gets calls for this many gradients before its point is tested for kinks. */
const FIRST_GRADIENTS = 40
/** A point that is better by this share disproves a verdict. */
const DISPROOF = 1e-5

/** Takes a design as far as derivatives can: by the local method where the functions are smooth, and along their kinks. */
export async function refine(study: Study, from: Design, options: LocalOptions): Promise<Refinement> {
  if (!study.findings.has('noise')) await noteNoise(study, from)
  // Within exact constraints, differences take steps that are too short for rounded values.
  const isRough = study.findings.has('noise') || (study.findings.has('rounding') && !study.exact.isEmpty)
  if (isRough || study.isOver) return { design: from }
  const problem = recordedProblem(study)
  const first = await solveFrom(study, problem, from, options, FIRST_GRADIENTS * (study.space.size + 1))
  const checked = first ? await crossCheck(study, first, options) : { design: from }
  if (checked.verdict?.status !== 'evaluation-limit' || study.isOver) return checked
  const second = await solveFrom(study, problem, checked.design, options)
  return second ? crossCheck(study, second, options) : { design: checked.design }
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
  const kinked = await kinkedOutputs(study, design)
  if (kinked.length > 0 || verdict.status === 'stalled') await noteNoise(study, design)
  const hasKinks = kinked.length > 0 && !study.findings.has('noise')
  if (hasKinks) noteKinks(study, kinked)
  const neighbours = await Promise.all(study.space.neighbours(design.x).map((x) => study.callNear(x)))
  const others = [
    ...(hasKinks && !study.isOver ? await sharpenAtKinks(study, design, options) : []),
    ...(await lookPastSteps(study, design)),
    ...neighbours.filter(isDesign),
  ]
  const best = preference.best(design, others)
  const isSmooth = kinked.length === 0 && !study.findings.has('noise')
  const isStanding = isSmooth || (hasKinks && verdict.status === 'converged')
  return isStanding && !study.dispatcher.interruption && !preference.improves(design, best, DISPROOF)
    ? { design, verdict }
    : { design: best }
}
