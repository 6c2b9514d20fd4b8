import { extent } from '../indicators/vectors.js'
import type { Solution } from './archive.js'
import type { Search } from './search.js'

/** The share of the sample that counts as ordinary, and how many times its range a front may reach. */
const ORDINARY = 0.8
const REACH = 10

/**
 * Some fronts have no end: x against 1/x has none as x nears 0. Every point would then be spent far along the asymptote,
 * so the objectives that run away get a ceiling instead. Says whether any did.
 */
export async function cutOffAsymptotes(search: Search, ends: readonly (Solution | undefined)[]): Promise<boolean> {
  const { sample, archive, scheduler, objectiveCount } = search
  if (scheduler.interruption || archive.ceiling) return false
  const levels = Array.from({ length: objectiveCount }, (_, i) => {
    const values = sample.map(({ objectives }) => objectives[i]).sort((a, b) => a - b)
    const ordinary = Math.max(values[Math.floor(ORDINARY * values.length)], ends[i]?.objectives[i] ?? -Infinity)
    const least = Math.min(values[0], ends[i]?.objectives[i] ?? Infinity)
    return ordinary > least ? least + REACH * (ordinary - least) : Infinity
  })
  // An objective that is all but 0 over most of the box has a low level, but its ends stay within the sample's range.
  const { least, greatest } = extent(sample.map(({ objectives }) => objectives))
  const hasRunAway = ({ objectives }: Solution, k: number): boolean =>
    objectives[k] > Math.max(levels[k], least[k] + REACH * (greatest[k] - least[k]))
  const ceiling = levels.map(() => Infinity)
  for (const [i, end] of ends.entries()) {
    const runaways = levels.flatMap((_, k) => (end && k !== i && hasRunAway(end, k) ? [k] : []))
    if (!end || runaways.length === 0 || (end.isCertified && !(await isBesidePole(search, end)))) continue
    for (const k of runaways) ceiling[k] = levels[k]
  }
  if (ceiling.every((level) => level === Infinity)) return false
  archive.cutOff(ceiling)
  return true
}

/** One for each ceiling that the front has reached. */
export function cutOffWarnings({ archive, settings }: Search): string[] {
  const { objectiveNames, signs } = settings.view
  return (archive.ceiling ?? []).flatMap((level, k) => {
    const name = objectiveNames[k]
    const isReached = archive.solutions.some(
      ({ objectives }) => level - objectives[k] < 1e-3 * archive.normalization.widths[k],
    )
    const place = Number((signs[k] * level).toPrecision(3))
    return isReached
      ? [
          `${name} gets worse without limit toward one end, so the front is cut off at ${name} = ${place}. Add a bound or a constraint to choose the place.`,
        ]
      : []
  })
}

/** Whether the point is all but on a bound where the functions are not finite. */
async function isBesidePole({ settings, space, scheduler }: Search, { x }: Solution): Promise<boolean> {
  const { lower, upper } = settings.view
  const snapped = x.map(
    (value, j) => [lower[j], upper[j]].find((bound) => Math.abs(value - bound) < 1e-3 * space.span(j, value)) ?? value,
  )
  return (
    snapped.some((value, j) => value !== x[j]) && !(await scheduler.evaluate([snapped]))[0] && !scheduler.interruption
  )
}
