import * as Plot from '@observablehq/plot'
import type { Call } from '../../src/report/data.js'
import { COLOURS, key } from '../charts/colours.js'
import { type Child, counted } from '../dom.js'

type Coordinate = (call: Call) => number

interface Outcome {
  readonly name: string
  readonly sign: string
  readonly style: Plot.DotOptions
  readonly colour: string
  includes(call: Call): boolean
}

const OUTCOMES: readonly Outcome[] = [
  {
    name: 'Feasible',
    sign: '•',
    colour: COLOURS.call,
    style: { r: 2, fill: COLOURS.call, fillOpacity: 0.7 },
    includes: (call) => call.isFeasible,
  },
  {
    name: 'Infeasible',
    sign: '+',
    colour: '#c98a1b',
    style: { r: 2.5, symbol: 'plus', stroke: '#c98a1b', strokeWidth: 1 },
    includes: (call) => !call.isFeasible && call.objectives !== undefined,
  },
  {
    name: 'Failed',
    sign: '×',
    colour: COLOURS.failed,
    style: { r: 3.5, symbol: 'times', stroke: COLOURS.failed },
    includes: (call) => call.objectives === undefined,
  },
]

export function callMarks(calls: readonly Call[], x: Coordinate, y: Coordinate): Plot.Markish[] {
  return OUTCOMES.map(({ name, includes, style }) =>
    Plot.dot(calls.filter(includes), { x, y, ...style, className: name.toLowerCase() }),
  )
}

export function tally(calls: readonly Call[]): string {
  const counts = OUTCOMES.map(({ name, includes }) => `${calls.filter(includes).length} ${name.toLowerCase()}`)
  return `${counted(calls.length, 'call')}: ${counts.join(', ')}.`
}

export function callKeys(calls: readonly Call[]): Child[] {
  return OUTCOMES.map(({ name, sign, colour, includes }) => calls.some(includes) && key(sign, colour, `${name} call`))
}
