import type { NamedPoint, ObjectiveValues } from '@majorant/core'
import { bestSubset, type Front, type FrontPoint, kneePoint } from '@majorant/front'
import { callsOf, constraintReporter, describeStop, findingsOf } from '../reporting.js'
import type { Study } from '../study.js'
import type { Call } from '../types.js'
import { least, sortedBy } from '../vectors.js'
import type { Certification, Member } from './certification.js'
import { Normalization } from './normalization.js'
import { chosenBy, covers, frontOf, thinned, typicalSpreads } from './true-front.js'

export interface CostlyFront<X = number[] | NamedPoint, O = ObjectiveValues> extends Front<X, O> {
  /** The calls in order, up to 10,000 of them. */
  readonly calls: Call<X, O>[]
}

/** Points count as one within this share of the objectives' spread over the box. They are less exact at kinks. */
const RESOLUTION = { smooth: 1e-6, kinked: 1e-4 }
/** A certified point stands for an uncertified one that is better by less than this share of the front's range. */
const CERTIFIED_REACH = 1e-3
/** Choosing takes time in the square of the candidates, and more of them than this add next to nothing. */
const CANDIDATES_PER_POINT = 10

/** At most `count` of the feasible designs, for the most hypervolume. Certified ones are preferred. */
export function bestMembers(
  study: Study,
  count: number,
  certified: readonly Member[] = [],
  designs = study.designs,
): Member[] {
  const front = frontOf(designs)
  if (front.length === 0) return [...certified]
  const spreads = typicalSpreads(designs)
  const normalization = new Normalization(
    thinned(front, count).map(({ objectives }) => objectives),
    spreads,
  )
  const reach = normalization.range.map((range) => CERTIFIED_REACH * range)
  const resolution = spreads.map((spread) => RESOLUTION[study.findings.has('kinks') ? 'kinked' : 'smooth'] * spread)
  const distinct = [...certified]
  const total = ({ objectives }: Member): number => objectives.reduce((sum, value, i) => sum + value / spreads[i], 0)
  for (const design of sortedBy(thinned(front, CANDIDATES_PER_POINT * Math.max(count, 100)), total)) {
    const isCovered = ({ objectives, certificate }: Member): boolean =>
      covers(objectives, design.objectives, resolution) ||
      (!!certificate && covers(objectives, design.objectives, reach))
    if (!distinct.some(isCovered)) distinct.push(design)
  }
  return chosenBy(distinct, (vectors) => bestSubset(vectors, count))
}

export async function presentPoints(study: Study, members: readonly Member[]): Promise<FrontPoint[]> {
  const { view } = study
  const report = members.length > 0 ? await constraintReporter(study) : undefined
  const points: FrontPoint[] = []
  for (const member of sortedBy(members, ({ objectives }) => objectives[0])) {
    const verdict = member.certificate ?? {
      stationarity: 1,
      activeConstraints: ((await report?.(member)) ?? []).filter(({ active }) => active).map(({ name }) => name),
      certified: false as const,
    }
    const values = {
      x: view.nameVariables(member.x),
      objectives: view.nameObjectives(member.objectives),
      maxViolation: member.maxViolation,
    }
    points.push({ ...values, ...verdict, ...values })
  }
  return points
}

function describePoints(count: number, uncertified: number): string {
  if (count === 0) return 'no feasible point'
  const points = count === 1 ? '1 feasible point' : `${count} feasible points`
  return uncertified === 0
    ? points
    : `${points}, ${uncertified === count ? 'not' : `${count - uncertified} of them`} certified`
}

export async function presentFront(study: Study, count: number, certification?: Certification): Promise<CostlyFront> {
  const { view, settings, dispatcher } = study
  const local = certification?.front
  const isComplete = local?.status === 'converged' && !dispatcher.interruption
  const members = isComplete
    ? (certification as Certification).members
    : bestMembers(study, count, certification?.members)
  const points = await presentPoints(study, members)
  const objectives = view.objectiveNames.map((name, i) => ({ name, maximized: view.signs[i] < 0 }))
  const knee = kneePoint({ objectives, points })
  const vectors = sortedBy(members, (member) => member.objectives[0]).map((member) => member.objectives)
  const indices = vectors.map((_, k) => k)
  const uncertified = points.filter(({ certified }) => certified === false).length
  const found = describePoints(points.length, uncertified)
  const isEmpty = local?.status === 'infeasible' && points.length === 0 && !dispatcher.interruption
  const { status, message } =
    isComplete || isEmpty || local?.status === 'unbounded' ? local : describeStop(study, found, local?.status)
  return {
    status,
    message,
    objectives,
    points,
    ends: knee ? objectives.map((_, i) => least(indices, (k) => vectors[k][i]) as number) : [],
    knee: knee ? points.indexOf(knee) : null,
    optimality: isComplete ? local.optimality : 'none',
    ...(isEmpty && { conflict: local.conflict }),
    warnings: [...findingsOf(study), ...(isComplete ? local.warnings : [])],
    solves: local?.solves ?? 0,
    failedSolves: local?.failedSolves ?? 0,
    evaluations: dispatcher.evaluations,
    backend: settings.backend.name,
    seed: settings.seed,
    seconds: dispatcher.seconds,
    calls: callsOf(study),
  }
}
