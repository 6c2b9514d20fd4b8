import * as Plot from '@observablehq/plot'
import { sort } from 'd3-array'
import type { Design } from '../../src/report/data.js'
import { COLOURS, colourScale, key, legend, seriesColour } from '../charts/colours.js'
import { interactive, type Spot } from '../charts/gestures.js'
import { figureIn } from '../charts/ticks.js'
import { type Child, card, element, hint } from '../dom.js'
import type { Column } from './columns.js'
import { picking } from './marks.js'
import type { Axes } from './scatter.js'
import type { FrontState } from './state.js'

const LARGEST_SIDE = 420
/** How far above the floor the eye is, in radians. */
const ELEVATION = 0.4
const EDGES = [0, 1, 2].flatMap((axis) =>
  [0, 1, 2, 3].map((k) => [0, 1].map((end) => [k & 1, k >> 1].toSpliced(axis, 0, end))),
)

/** The main plot's two axes and its colour, as the three sides of a box that the reader turns. */
export function cubeCard(state: FrontState, { across, up, colour }: Axes): HTMLElement {
  const turn = state.controls.slider('Turn', { min: 0, max: 360 }, 30)
  const columns = (): Column[] => {
    const others = state.objectives.filter((column) => column !== across.value && column !== up.value)
    return [across.value, up.value, colour() ?? others[0]]
  }
  const plot = state.views.add(
    'cube',
    () => [...columns(), turn.value, state.selected, state.current, state.choice, state.pinned],
    (width) => draw(state, columns(), (turn.value * Math.PI) / 180, Math.min(width, LARGEST_SIDE)),
  )
  return card(
    'space',
    'In three dimensions',
    hint('The floor has the two axes of the front above, and the height is its colour.'),
    element('div', 'tools', turn.element),
    plot,
  )
}

function draw(state: FrontState, columns: Column[], angle: number, side: number): Child[] {
  const { data, selected, current, choice, pinned } = state
  const sharesOf = (design: Design): number[] =>
    columns.map(({ of, axis: { domain } }) => (of(design) - domain[0]) / (domain[1] - domain[0]))
  const depthOf = ([a, b]: number[]): number => (a - 0.5) * Math.sin(angle) + (b - 0.5) * Math.cos(angle)
  const spotOf = (shares: number[]): Spot => {
    const right = (shares[0] - 0.5) * Math.cos(angle) - (shares[1] - 0.5) * Math.sin(angle)
    const high = (shares[2] - 0.5) * Math.cos(ELEVATION) + depthOf(shares) * Math.sin(ELEVATION)
    return [side * (0.5 + 0.63 * right), side * (0.5 - 0.63 * high)]
  }
  const segment = (ends: number[][], style: Plot.LineOptions): Plot.Line => Plot.line(ends.map(spotOf), style)
  const at = { x: (design: Design) => spotOf(sharesOf(design))[0], y: (design: Design) => spotOf(sharesOf(design))[1] }
  const marker = (design: Design | undefined, style: Plot.DotOptions): Plot.Markish =>
    design && Plot.dot([design], { ...at, ...style })
  const colourOf = colourScale(columns[2].axis.domain)
  const plot = Plot.plot({
    width: side,
    height: side,
    margin: 0,
    ariaLabel: 'Three dimensions',
    x: { type: 'identity', axis: null },
    y: { type: 'identity', axis: null },
    marks: [
      ...EDGES.map((ends) => segment(ends, { stroke: COLOURS.faded, strokeWidth: 1 })),
      ...columns.map((_, i) => segment(EDGES[4 * i], { stroke: seriesColour(i), strokeWidth: 2, markerEnd: 'arrow' })),
      segment([sharesOf(current), sharesOf(current).with(2, 0)], { stroke: COLOURS.ink, strokeDasharray: '2 4' }),
      Plot.dot(
        sort(data.designs, (design) => -depthOf(sharesOf(design))),
        {
          ...at,
          r: 3.6,
          fill: (design) => (selected.has(design) ? colourOf(columns[2].of(design)) : COLOURS.faded),
          stroke: 'white',
          strokeWidth: 0.5,
          className: 'points',
        },
      ),
      marker(choice, { symbol: 'star', r: 6.5, fill: COLOURS.choice, stroke: 'white' }),
      marker(pinned, { symbol: 'square', r: 10, stroke: COLOURS.pinned }),
      marker(current, { r: 12, stroke: COLOURS.ink }),
    ],
  })
  const distance = (design: Design, [left, top]: Spot): number => Math.hypot(at.x(design) - left, at.y(design) - top)
  const span = ({ name, range }: Column): string =>
    `${name}: ${range.map((end) => figureIn(range, end, 4)).join(' to ')}`
  return [
    interactive(plot, picking(state, columns, distance)),
    legend(...columns.map((column, i) => key('→', seriesColour(i), span(column)))),
  ]
}
