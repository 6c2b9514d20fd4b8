import { define, unmetered } from '@majorant/core/internal'
import type { Box } from './grid.js'
import { functionsOf } from './relaxed.js'
import { FEASIBILITY, type Search } from './search.js'

const ENUMERATION = {
  /** What visiting a point costs besides its formulas, in arithmetic operations. */
  overhead: 20,
  /** Points between two looks at the clock, times the cost of each. */
  operationsPerLook: 1e6,
  /** Functions of unknown cost are enumerated on no more points than a neighbourhood search would call. */
  mostOpaquePoints: 64,
}

/** The arithmetic in one evaluation of the functions. It is infinite unless every function is a formula. */
function costOfPoint({ problem, view }: Search): number {
  const costs = functionsOf(problem).map(({ operations }) => operations ?? Infinity)
  if (costs.includes(Infinity)) return Infinity
  return costs.reduce((sum, cost) => sum + cost, ENUMERATION.overhead + view.size)
}

/** Whether a box has nothing but discrete entries, and few enough points to visit with so many operations. */
export function canEnumerate(search: Search, box: Box, operations: number): boolean {
  const { grid, budget } = search
  const count = grid.count(box)
  const isFew = count <= ENUMERATION.mostOpaquePoints || count * costOfPoint(search) <= operations
  return isFew && 2 * count <= budget.evaluationsLeft && !grid.hasContinuous(box)
}

/**
 * Calls `visit` at each allowed point of a box, and says whether it got through them all. Formulas are first evaluated
 * here, at far less cost, so that only the points with `isWanted` objectives and no clear violation are visited.
 */
export async function enumerate(
  search: Search,
  box: Box,
  isWanted: (objectives: Float64Array) => boolean,
  visit: (x: number[]) => Promise<unknown>,
): Promise<boolean> {
  const { budget } = search
  const cost = costOfPoint(search)
  const passes = cost < Infinity ? screen(search, isWanted) : undefined
  const stride = Math.ceil(ENUMERATION.operationsPerLook / cost) || 1
  const odometer = new Odometer(search, box)
  for (let count = 0, isOver = false; !isOver; isOver = !odometer.advance()) {
    if (count++ % stride === 0 && !(await budget.allows())) return false
    if (!passes || passes(odometer.x.slice())) await visit(Array.from(odometer.x))
    else budget.evaluations++
  }
  return !budget.limit
}

/** A quick test that rules out most points. Formulas give their values at once, and do not throw. */
function screen({ problem, view, presolve }: Search, isWanted: (objectives: Float64Array) => boolean) {
  const definition = define(problem, view.start)
  const { functions } = definition
  const approximations = unmetered(definition)
  const [objectives, constraints, equalities] = ['objective', 'inequality', 'equality'].map((kind) =>
    approximations.filter((_, k) => functions[k].kind === kind && !functions[k].isLinear),
  )
  const values = new Float64Array(objectives.length)
  return (x: Float64Array): boolean => {
    for (let i = 0; i < values.length; i++) values[i] = objectives[i].value(x) as number
    return (
      isWanted(values) &&
      constraints.every((constraint) => (constraint.value(x) as number) <= FEASIBILITY.doubtful) &&
      equalities.every((equality) => Math.abs(equality.value(x) as number) <= FEASIBILITY.doubtful) &&
      presolve.violation(x) <= FEASIBILITY.doubtful
    )
  }
}

/** Counts through the allowed points of a box. */
class Odometer {
  readonly x: Float64Array
  private readonly wheels: { index: number; values: number[]; position: number }[]

  constructor({ grid }: Search, box: Box) {
    this.x = box.lower.slice()
    this.wheels = grid.domains.map((domain) => {
      const [first, last] = grid.range(domain, box)
      const values = Array.from({ length: last - first + 1 }, (_, k) => domain.valueAt(first + k))
      return { index: domain.index, values, position: 0 }
    })
  }

  /** Moves to the next point, and says whether there was one. */
  advance(): boolean {
    for (const wheel of this.wheels) {
      wheel.position = (wheel.position + 1) % wheel.values.length
      this.x[wheel.index] = wheel.values[wheel.position]
      if (wheel.position > 0) return true
    }
    return false
  }
}
