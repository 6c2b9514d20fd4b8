import { groups } from 'd3-array'
import type { Design, FrontData } from '../../src/report/data.js'
import { FEW, splitName } from './families.js'

/** A constraint or a bound that is active somewhere on the front, or a large family of them. */
export interface Activity {
  readonly name: string
  /** How many members are active somewhere. */
  readonly size: number
  /** How many are active in each design that has any. */
  readonly counts: Map<Design, number>
}

interface Member {
  readonly name: string
  readonly family: string
  readonly designs: Design[]
}

export function activitiesOf(data: Pick<FrontData, 'designs' | 'variables' | 'bounds'>): Activity[] {
  return groups([...constraintsOf(data.designs), ...boundsOf(data)], ({ family }) => family).flatMap(
    ([family, all]) => {
      const active = all.filter(({ designs }) => designs.length > 0)
      return all.length > FEW && active.length > 1
        ? activityOf(family, active)
        : active.map((member) => activityOf(member.name, [member]))
    },
  )
}

function activityOf(name: string, members: readonly Member[]): Activity {
  const counts = new Map<Design, number>()
  for (const { designs } of members) for (const design of designs) counts.set(design, (counts.get(design) ?? 0) + 1)
  return { name, size: members.length, counts }
}

function constraintsOf(designs: readonly Design[]): Member[] {
  const members = new Map<string, Member>()
  for (const design of designs) {
    for (const name of new Set(design.activeConstraints)) {
      if (!members.has(name)) members.set(name, { name, family: splitName(name).family, designs: [] })
      members.get(name)?.designs.push(design)
    }
  }
  return [...members.values()]
}

function boundsOf({ designs, variables, bounds }: Pick<FrontData, 'designs' | 'variables' | 'bounds'>): Member[] {
  return bounds.flatMap((bound, j) =>
    (['min', 'max'] as const).flatMap((side) => {
      const limit = bound[side]
      if (limit === null || bound.min === bound.max) return []
      const size = designs.reduce((most, { x }) => Math.max(most, Math.abs(x[j] - limit)), Math.abs(limit))
      return {
        name: `${variables[j]} at its ${side}`,
        family: `${splitName(variables[j]).family} at its ${side}`,
        designs: designs.filter(({ x }) => Math.abs(x[j] - limit) <= 1e-8 * size),
      }
    }),
  )
}
