import type { ConstraintReport, Status } from '@majorant/core'
import { describeLimit } from '@majorant/core/internal'
import { dot } from '@majorant/core/plugin'
import { FAIR_SAMPLE } from './front/true-front.js'
import { listed, noteRounding } from './point/roughness.js'
import { functionsIn } from './problem/black-boxes.js'
import { denseCoefficients } from './problem/exact-constraints.js'
import { type Design, isFailure, type Study } from './study.js'
import type { Call } from './types.js'
import { spreads } from './vectors.js'

const MOST_CALLS_LISTED = 10_000
/** An uncertified point rests on a constraint when its room is less than this share of the constraint's spread. */
const ACTIVE = 1e-3

export function callsOf({ outcomes, view }: Study): Call[] {
  return outcomes.slice(0, MOST_CALLS_LISTED).map((outcome) => ({
    x: view.nameVariables(outcome.x),
    ...(isFailure(outcome)
      ? { error: outcome.error }
      : { objectives: view.nameObjectives(outcome.objectives), maxViolation: outcome.maxViolation }),
  }))
}

/** A way to list the constraints at a design, as the local method does. Without a certificate there are no multipliers. */
export async function constraintReporter(study: Study): Promise<(design: Design) => Promise<ConstraintReport[]>> {
  const { composition, exact, view } = study
  const inequalities = functionsIn(composition.problem, 'constraints')
  const equalities = functionsIn(composition.problem, 'equalities')
  const evaluate = composition.evaluator([...inequalities, ...equalities])
  const rows = exact.linear.map((row, k) => ({
    ...row,
    name: row.name ?? `linear[${k}]`,
    dense: denseCoefficients(row, view.size),
  }))
  const names = [...inequalities, ...equalities, ...rows].map(({ name }) => name)
  const valuesAt = async ({ x, outputs }: Design): Promise<number[]> => [
    ...(await evaluate(x, outputs)),
    ...rows.map(({ dense, min = -Infinity, max = Infinity }) =>
      min === max ? dot(dense, x) - max : Math.max(dot(dense, x) - max, min - dot(dense, x)),
    ),
  ]
  const sample: number[][] = []
  for (const design of study.designs.slice(0, FAIR_SAMPLE)) sample.push(await valuesAt(design))
  const room = spreads(sample).map((spread) => Math.max(ACTIVE * spread, Number.EPSILON))
  const isEquality = [
    ...inequalities.map(() => false),
    ...equalities.map(() => true),
    ...rows.map(({ min, max }) => min === max),
  ]
  return async (design) =>
    (await valuesAt(design)).map((value, k) => ({
      name: names[k],
      value,
      active: isEquality[k] || value >= -room[k],
      multiplier: 0,
    }))
}

/** Why a run that is not certified ended. `found` is what it has, and `local` how the local method ended, if that ran. */
export function describeStop(study: Study, found: string, local?: Status): { status: Status; message: string } {
  const { dispatcher, settings, findings } = study
  const isSpent = dispatcher.left <= 0 || local === 'evaluation-limit'
  const status = dispatcher.interruption ?? (isSpent ? 'evaluation-limit' : 'stalled')
  const seen = [...findings.keys()].filter((kind) => kind !== 'smoothing').join(' and ')
  const cause =
    status === 'stalled'
      ? `Further calls found nothing better, so the run stopped after ${dispatcher.evaluations}`
      : describeLimit(status, settings)
  return { status, message: `${cause}, with ${found}.${seen && ` The functions show ${seen}.`}` }
}

/** The result's warnings: what was seen in the functions, and the calls that failed. */
export function findingsOf(study: Study): string[] {
  noteRounding(study)
  const failures = study.outcomes.filter(isFailure)
  const reasons = new Map<string, string>()
  for (const { x, error } of failures) {
    const kind = error.replace(/[-+]?\d[\d.e+-]*/g, '')
    if (reasons.size < 3 && !reasons.has(kind))
      reasons.set(kind, `At x = ${JSON.stringify(study.view.nameVariables(x))}: ${error}`)
  }
  const failed = `${failures.length} of ${study.outcomes.length} calls failed, and the search kept away from them.`
  return [...study.findings.values(), ...(failures.length > 0 ? [[failed, ...reasons.values()].join('\n')] : [])]
}

export function noteSmoothing(study: Study, outputs: readonly number[]): void {
  noteRounding(study)
  if (outputs.length === 0 || study.findings.size > 0) return
  const names = listed(study, outputs)
  study.findings.set(
    'smoothing',
    `The models smooth over noise, or over detail finer than the calls resolve, in ${names}.`,
  )
}
