import { nondominated } from '@majorant/front'
import type { Design } from '../study.js'
import { spreads } from '../vectors.js'

/** The first calls are a fair sample of the box, and later ones crowd the best part of it. */
const FAIR_SAMPLE = 24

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

/** The feasible designs that no other dominates. */
export function frontOf(designs: readonly Design[]): Design[] {
  return chosenBy(
    designs.filter(({ isFeasible }) => isFeasible),
    nondominated,
  )
}

/** Whether a is at least as good as b in every objective, give or take the `slack` of each. */
export function covers(a: readonly number[], b: readonly number[], slack: readonly number[]): boolean {
  return a.every((value, i) => value <= b[i] + slack[i])
}

/** A front this small beside the objectives' spreads is closing in on one point. */
const POINT_LIKE = 0.01

export function isOnePoint(designs: readonly Design[]): boolean {
  const slack = typicalSpreads(designs).map((spread) => POINT_LIKE * spread)
  const front = frontOf(designs)
  return front.some((a) => front.every((b) => covers(a.objectives, b.objectives, slack)))
}
