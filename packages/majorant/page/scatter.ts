import * as Plot from '@observablehq/plot'
import type { Design } from '../src/report/data.js'
import { figure } from '../src/report/figures.js'
import { COLOURS, element, PLOT_STYLE } from './dom.js'
import { interactive } from './gestures.js'
import type { Selection } from './selection.js'

const SMALL_WIDTH = 420

/** Objective j against objective i. */
export function scatter(selection: Selection, i: number, j: number, width: number, height: number): HTMLElement {
  const { designs, objectives } = selection.data
  const isSmall = width < SMALL_WIDTH
  const at = { x: (design: Design) => design.objectives[i], y: (design: Design) => design.objectives[j] }
  const axis = (k: number): Plot.ScaleOptions => ({
    label: isSmall
      ? objectives[k].name
      : `${objectives[k].name} (${objectives[k].maximized ? 'higher' : 'lower'} is better)`,
    labelArrow: false,
    tickFormat: (value: number) => figure(value, 5),
    ticks: isSmall ? 3 : 7,
    inset: 12,
    labelAnchor: 'center',
    grid: true,
  })
  const fill = (design: Design): string => (selection.includes(design) ? COLOURS.point : COLOURS.faded)
  const marks = [
    Plot.dot(designs, { ...at, r: isSmall ? 2.4 : 3.4, fill }),
    Plot.dot([selection.knee], {
      ...at,
      r: isSmall ? 4.5 : 6,
      symbol: 'diamond2',
      fill: COLOURS.knee,
      stroke: 'white',
    }),
    Plot.dot([selection.current], { ...at, r: isSmall ? 8 : 11, stroke: COLOURS.ink, strokeWidth: 1.5 }),
    isSmall
      ? null
      : Plot.text([selection.knee], {
          ...at,
          text: () => 'Knee',
          dx: 28,
          dy: -14,
          fill: COLOURS.knee,
          fontWeight: 600,
        }),
  ]
  const plot = Plot.plot({
    width,
    height,
    marginLeft: 68,
    marginTop: 16,
    marginBottom: 44,
    style: PLOT_STYLE,
    x: axis(i),
    y: axis(j),
    marks,
  })
  const [x, y] = [plot.scale('x'), plot.scale('y')] as Required<Plot.Scale>[]
  return interactive(
    plot,
    ([left, top]) =>
      selection.showNearest((design) => Math.hypot(x.apply(at.x(design)) - left, y.apply(at.y(design)) - top)),
    (from, to) =>
      selection.restrict([
        [i, x.invert(from[0]), x.invert(to[0])],
        [j, y.invert(from[1]), y.invert(to[1])],
      ]),
  )
}

/** Every pair of objectives. */
export function scatterMatrix(selection: Selection, width: number): HTMLElement {
  const count = selection.data.objectives.length
  const side = Math.max(Math.floor(width / (count - 1)), 180)
  const matrix = element('div', 'matrix')
  for (let j = 1; j < count; j++) {
    matrix.append(
      element(
        'div',
        '',
        ...Array.from({ length: j }, (_, i) => scatter(selection, i, j, side, Math.max(0.75 * side, 170))),
      ),
    )
  }
  return matrix
}
