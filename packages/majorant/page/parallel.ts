import * as Plot from '@observablehq/plot'
import type { Design } from '../src/report/data.js'
import { figure } from '../src/report/figures.js'
import { COLOURS, PLOT_STYLE } from './dom.js'
import { interactive } from './gestures.js'
import type { Selection } from './selection.js'

const HEIGHT = 330

/** One axis for each objective, with its best value at the bottom, and one line for each design. */
export function parallelCoordinates(selection: Selection, width: number): HTMLElement {
  const { designs, objectives } = selection.data
  const axes = objectives.map(({ name, maximized }, i) => {
    const values = designs.map((design) => design.objectives[i])
    const [best, worst] = maximized
      ? [Math.max(...values), Math.min(...values)]
      : [Math.min(...values), Math.max(...values)]
    return { i, name, best, worst }
  })
  const heightOf = (i: number, value: number): number => (value - axes[i].best) / (axes[i].worst - axes[i].best || 1)
  const lines = (some: readonly Design[], style: Plot.LineOptions): Plot.Line =>
    Plot.line(
      some.flatMap((design, z) => design.objectives.map((value, i) => ({ x: i, y: heightOf(i, value), z }))),
      { x: 'x', y: 'y', z: 'z', ...style },
    )
  const brushes = [...selection.ranges].map(([i, ends]) => ({
    i,
    ends: ends.map((value) => Math.min(Math.max(heightOf(i, value), 0), 1)),
  }))
  const marks = [
    lines(
      designs.filter((design) => !selection.includes(design)),
      { stroke: COLOURS.faded, strokeWidth: 0.6 },
    ),
    lines(selection.designs, { stroke: COLOURS.point, strokeWidth: 0.9, strokeOpacity: 0.45 }),
    lines([selection.current], { stroke: COLOURS.ink, strokeWidth: 4 }),
    lines([selection.knee], { stroke: COLOURS.knee, strokeWidth: 2.5 }),
    Plot.ruleX(axes, { x: 'i', y1: 0, y2: 1, stroke: COLOURS.ink }),
    Plot.ruleX(brushes, {
      x: 'i',
      y1: ({ ends }) => ends[0],
      y2: ({ ends }) => ends[1],
      stroke: COLOURS.ink,
      strokeWidth: 12,
      strokeOpacity: 0.25,
    }),
    Plot.text(axes, { x: 'i', y: 1, dy: -28, text: 'name', fontWeight: 600, fill: COLOURS.ink }),
    Plot.text(axes, { x: 'i', y: 1, dy: -11, text: ({ worst }) => figure(worst, 4) }),
    Plot.text(axes, { x: 'i', y: 0, dy: 13, text: ({ best }) => figure(best, 4) }),
  ]
  const margins = { marginTop: 42, marginBottom: 26, marginLeft: 56, marginRight: 56 }
  const plot = Plot.plot({
    width,
    height: HEIGHT,
    ...margins,
    style: PLOT_STYLE,
    x: { axis: null },
    y: { axis: null, domain: [0, 1] },
    marks,
  })
  const [x, y] = [plot.scale('x'), plot.scale('y')] as Required<Plot.Scale>[]
  const axisAt = (left: number): number => Math.min(Math.max(Math.round(x.invert(left)), 0), axes.length - 1)
  const valueAt = (i: number, top: number): number => axes[i].best + y.invert(top) * (axes[i].worst - axes[i].best)
  return interactive(
    plot,
    ([left, top]) =>
      selection.showNearest((design) => Math.abs(design.objectives[axisAt(left)] - valueAt(axisAt(left), top))),
    ([left, top], to) => selection.restrict([[axisAt(left), valueAt(axisAt(left), top), valueAt(axisAt(left), to[1])]]),
  )
}
