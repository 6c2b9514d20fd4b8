import type { Call, Design, FrontData } from '../../src/report/data.js'
import { type Axis, domainOf, figureIn, isConstant, type Range, rangeOf } from '../charts/ticks.js'
import type { MenuItem } from '../controls.js'

/** An objective or a variable: whatever can be an axis, a colour or a column of the table. */
export interface Column extends MenuItem {
  /** Over the front. */
  readonly range: Range
  readonly axis: Axis
  /** NaN for an objective of a failed call. */
  of(point: Pick<Call, 'x' | 'objectives'>): number
  /** For an objective: 1 at the front's best value, and 0 at its worst. */
  merit?(design: Design): number
  text(design: Design, digits?: number): string
}

export function objectiveColumns({ objectives, designs }: FrontData): Column[] {
  return objectives.map(({ name, maximized }, i) => {
    const title = `${name} (${maximized ? 'higher' : 'lower'} is better)`
    const plain = column(designs, 'Objectives', name, title, (point) => point.objectives?.[i] ?? Number.NaN)
    const [best, worst] = maximized ? plain.range.toReversed() : plain.range
    return { ...plain, merit: (design) => (isConstant(plain.range) ? 1 : (plain.of(design) - worst) / (best - worst)) }
  })
}

export function variableColumns({ variables, designs }: FrontData): Column[] {
  return variables.map((name, j) => column(designs, 'Variables', name, name, (point) => point.x[j]))
}

function column(designs: Design[], group: string, name: string, title: string, of: Column['of']): Column {
  const range = rangeOf(designs.map(of))
  const text: Column['text'] = (design, digits) => figureIn(range, of(design), digits)
  return { key: `${group} ${name}`, name, group, range, axis: { title, domain: domainOf(range) }, of, text }
}
