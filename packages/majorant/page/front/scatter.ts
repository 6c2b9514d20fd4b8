import * as Plot from '@observablehq/plot'
import type { Call, Design } from '../../src/report/data.js'
import { callKeys, callMarks } from '../calls/outcomes.js'
import { chart } from '../charts/chart.js'
import { COLOURS, colourBar, colourScale, key, legend } from '../charts/colours.js'
import { type Axis, domainOf, rangeOf } from '../charts/ticks.js'
import type { Control, MenuItem } from '../controls.js'
import { type Child, card, counted, element, hint } from '../dom.js'
import type { Column } from './columns.js'
import { picking } from './marks.js'
import { selectionSummary } from './selection.js'
import type { FrontState } from './state.js'
import { slope } from './trade-offs.js'

export interface Axes {
  readonly across: Control<Column>
  readonly up: Control<Column>
  readonly colourMenu: HTMLElement
  colour(): Column | undefined
}

interface Look {
  readonly x: Column
  readonly y: Column
  readonly colour?: Column
  readonly isLog: boolean
  readonly calls: readonly Call[]
}

const NO_COLOUR: MenuItem = { key: 'none', name: 'None' }

export function axisMenus({ controls, objectives, variables }: FrontState): Axes {
  const columns = [...objectives, ...variables]
  const colour = controls.menu('Colour', [NO_COLOUR, ...columns], objectives[2] ?? NO_COLOUR)
  return {
    across: controls.menu('Across', columns, columns[0]),
    up: controls.menu('Up', columns, columns[1]),
    colourMenu: colour.element,
    colour: () => (colour.value === NO_COLOUR ? undefined : (colour.value as Column)),
  }
}

/** Any objective or variable against any other, coloured by a third. */
export function scatterCard(state: FrontState, { across, up, colour, colourMenu }: Axes): HTMLElement {
  const { controls, data } = state
  const log = controls.checkbox('Log scales', false)
  const calls = data.calls && controls.checkbox('Every call', true)
  const plot = state.views.add(
    'scatter',
    () => [
      across.value,
      up.value,
      colour(),
      log.value,
      calls?.value,
      state.preferences,
      state.selected,
      state.current,
      state.pinned,
    ],
    (width) =>
      draw(state, width, {
        x: across.value,
        y: up.value,
        colour: colour(),
        isLog: log.value,
        calls: (calls?.value && data.calls) || [],
      }),
  )
  return card(
    'front',
    'The front',
    hint('Click a point to see its design. Drag a box to select.'),
    element('div', 'tools', across.element, up.element, colourMenu, log.element, calls?.element),
    plot,
    selectionSummary(state),
  )
}

function draw(state: FrontState, width: number, look: Look): Child[] {
  const { x, y, colour } = look
  const { choice, commandChoice, pinned, data } = state
  const [xAxis, yAxis] = [x, y].map((column) => axisOf(state, column, look))
  const holds = ({ domain }: Axis, value: number): boolean => value >= domain[0] && value <= domain[1]
  const placed = look.calls.filter((call) => !Number.isNaN(x.of(call) + y.of(call)))
  const calls = placed.filter((call) => holds(xAxis, x.of(call)) && holds(yAxis, y.of(call)))
  const at = { x: x.of, y: y.of }
  const marker = (design: Design | undefined, style: Plot.DotOptions): Plot.Markish =>
    design && Plot.dot([design], { ...at, ...style })
  const earlierChoice = commandChoice === choice ? undefined : commandChoice
  const plot = chart({
    width,
    height: Math.min(Math.max(0.8 * width, 280), 520),
    x: xAxis,
    y: yAxis,
    marks: [
      ...limitMarks(state, x, xAxis, 'x'),
      ...limitMarks(state, y, yAxis, 'y'),
      ...callMarks(calls, x.of, y.of),
      look.isLog ? null : tangent(state, x, y),
      designDots(state, look, width < 420 ? 2.8 : 3.6),
      marker(state.knee, { symbol: 'diamond2', r: 5, fill: COLOURS.ink, stroke: 'white' }),
      marker(earlierChoice, { symbol: 'star', r: 6, fill: 'white', stroke: COLOURS.choice, className: 'asked' }),
      marker(choice, { symbol: 'star', r: 6.5, fill: COLOURS.choice, stroke: 'white', className: 'choice' }),
      marker(pinned, { symbol: 'square', r: 10, stroke: COLOURS.pinned }),
      marker(state.current, { r: 12, stroke: COLOURS.ink }),
    ],
    gestures: (xScale, yScale) => ({
      ...picking(state, colour ? [x, y, colour] : [x, y], (design, [left, top]) =>
        Math.hypot(xScale.apply(x.of(design)) - left, yScale.apply(y.of(design)) - top),
      ),
      drag: (from, to) =>
        state.restrict(
          [x, xScale.invert(from[0]), xScale.invert(to[0])],
          [y, yScale.invert(from[1]), yScale.invert(to[1])],
        ),
    }),
  })
  return [
    plot,
    legend(
      choice && key('★', COLOURS.choice, choice === commandChoice ? 'Chosen on the command line' : 'Your choice'),
      earlierChoice && key('☆', COLOURS.choice, 'Chosen on the command line'),
      key('◆', COLOURS.ink, 'Knee'),
      key('◯', COLOURS.ink, 'Shown'),
      pinned && key('□', COLOURS.pinned, 'Pinned'),
      data.designs.some(({ certified }) => certified === false) && key('○', COLOURS.point, 'Not certified'),
      ...callKeys(calls),
      colour && colourBar(colour.name, colour.range),
    ),
    placed.length > calls.length && hint(`Off the plot: ${counted(placed.length - calls.length, 'call')}.`),
  ]
}

/** An objective's axis makes room for calls as far from the front as it is long. Wilder ones would flatten it. */
function axisOf(state: FrontState, column: Column, { calls, isLog }: Look): Axis {
  const [least, most] = column.axis.domain
  const reach = state.objectives.includes(column) ? most - least : Infinity
  const near = calls.map(column.of).filter((value) => value >= least - reach && value <= most + reach)
  const domain = domainOf(rangeOf([least, most, ...near]))
  return { ...column.axis, domain, isLog: isLog && domain[0] > 0 }
}

function designDots({ data, selected }: FrontState, { x, y, colour }: Look, r: number): Plot.Dot {
  const scale = colour && colourScale(colour.axis.domain)
  const stroke = (design: Design): string =>
    selected.has(design) ? (colour && scale ? scale(colour.of(design)) : COLOURS.point) : COLOURS.faded
  const selectedLast = data.designs.toSorted((a, b) => Number(selected.has(a)) - Number(selected.has(b)))
  const fill = (design: Design): string => (design.certified === false ? 'white' : stroke(design))
  return Plot.dot(selectedLast, { x: x.of, y: y.of, r, stroke, fill, strokeWidth: 1.2, className: 'designs' })
}

/** Shades the side of an axis that a limit rules out. */
function limitMarks(state: FrontState, column: Column, { domain }: Axis, side: 'x' | 'y'): Plot.Markish[] {
  const i = state.objectives.indexOf(column)
  const limit = state.preferences.limits[i] ?? Number.NaN
  if (!(limit >= domain[0] && limit <= domain[1])) return []
  const worst = domain[state.data.objectives[i].maximized ? 0 : 1]
  return [
    Plot.rect([limit], { [`${side}1`]: () => limit, [`${side}2`]: () => worst, fill: COLOURS.ink, fillOpacity: 0.04 }),
    (side === 'x' ? Plot.ruleX : Plot.ruleY)([limit], { stroke: COLOURS.choice, strokeDasharray: '5 4' }),
  ]
}

/** The front's slope at the design shown, from its multipliers. */
function tangent({ objectives, data, current }: FrontState, x: Column, y: Column): Plot.Markish {
  const [i, j] = [objectives.indexOf(x), objectives.indexOf(y)]
  const rate = objectives.length === 2 && i + j === 1 ? slope(data, current, i, j) : undefined
  if (rate === undefined) return null
  const reach = 0.15 / Math.hypot(1 / (x.range[1] - x.range[0]), rate / (y.range[1] - y.range[0]))
  const ends = [-reach, reach].map((step) => [x.of(current) + step, y.of(current) + rate * step])
  return Plot.line(ends, { stroke: COLOURS.ink, strokeOpacity: 0.5, strokeWidth: 1, clip: true })
}
