import type { Design } from '../study.js'
import { least, spreads } from '../vectors.js'

/** The first calls are a fair sample of the box, and later ones crowd the best part of it. */
export const FAIR_SAMPLE = 24

/** How widely each objective varies over the box. */
export function typicalSpreads(designs: readonly Design[]): number[] {
  return spreads(designs.slice(0, FAIR_SAMPLE).map(({ objectives }) => objectives))
}

/** The items whose objectives `choose` keeps. */
export function chosenBy<T extends { readonly objectives: number[] }>(
  items: readonly T[],
  choose: (vectors: number[][]) => number[][],
): T[] {
  const kept = new Set(items.length > 0 ? choose(items.map(({ objectives }) => objectives)) : [])
  return items.filter(({ objectives }) => kept.has(objectives))
}

/** The latest front of each run, by its first design, with the designs that it was found among. */
const latest = new WeakMap<Design, { front: Design[]; seen: Set<Design> }>()

/**
 * The feasible designs that no other dominates. Of equal ones the first is kept. A run asks again and again as its
 * designs grow, so only the new ones are compared.
 */
export function frontOf(designs: readonly Design[]): Design[] {
  const earlier = latest.get(designs[0])
  const isGrown = earlier && designs.filter((design) => earlier.seen.has(design)).length === earlier.seen.size
  let { front, seen } = isGrown ? earlier : { front: [] as Design[], seen: new Set<Design>() }
  const exactly = designs[0]?.objectives.map(() => 0)
  for (const design of designs) {
    if (seen.has(design)) continue
    seen.add(design)
    if (!design.isFeasible || front.some(({ objectives }) => covers(objectives, design.objectives, exactly))) continue
    front = [...front.filter(({ objectives }) => !covers(design.objectives, objectives, exactly)), design]
  }
  if (designs.length > 0) latest.set(designs[0], { front, seen })
  return front
}

/** About `count` designs from all through a front, and its ends. */
export function thinned(front: readonly Design[], count: number): Design[] {
  const ends = front[0]?.objectives.map((_, i) => least(front, ({ objectives }) => objectives[i]))
  return front.filter((design, k) => k % Math.ceil(front.length / count) === 0 || ends.includes(design))
}

/** Whether a is at least as good as b in every objective, give or take the `slack` of each. */
export function covers(a: readonly number[], b: readonly number[], slack: readonly number[]): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] > b[i] + slack[i]) return false
  return true
}

/** A front this small beside the objectives' spreads is closing in on one point. */
const POINT_LIKE = 0.01

export function isOnePoint(designs: readonly Design[]): boolean {
  const slack = typicalSpreads(designs).map((spread) => POINT_LIKE * spread)
  const front = frontOf(designs)
  return front.some((a) => front.every((b) => covers(a.objectives, b.objectives, slack)))
}
