import { isNear } from './folder.js'

/** Each listed set of objectives must be found among the points: a solve's one, or a front's. */
export function reportedFaults(result, { objectives, within, points: count, mostEvaluations }) {
  const points = result.points ?? [result]
  const isFound = (known) =>
    points.some((point) => Object.keys(known).every((key) => isNear(point.objectives[key], known[key], within)))
  const lacking = [objectives].flat().filter((known) => !isFound(known))
  const found = result.points ? '' : ` but ${JSON.stringify(result.objectives)}`
  return [
    ...lacking.map((known) => `not ${JSON.stringify(known)}${found}`),
    !points.every(({ maxViolation }) => maxViolation <= 1e-6) && 'a constraint is broken',
    count !== undefined && points.length !== count && `${points.length} points for ${count}`,
    mostEvaluations === undefined
      ? result.status !== 'converged' && result.message
      : !(result.evaluations <= mostEvaluations) && `more than ${mostEvaluations} evaluations`,
  ].filter(Boolean)
}
