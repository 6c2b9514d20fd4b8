import * as Plot from '@observablehq/plot'
import { max } from 'd3-array'
import { breakable, element } from '../dom.js'
import { type Gestures, interactive } from './gestures.js'
import { type Axis, type Tick, ticksOf } from './ticks.js'

export type Scale = Required<Pick<Plot.Scale, 'apply' | 'invert'>>

export interface Chart {
  readonly width: number
  readonly height: number
  readonly x: Axis
  /** Without one, the chart is a strip. */
  readonly y?: Axis
  readonly marks: Plot.Markish[]
  /** For a strip that shares the axis of the one below it. */
  readonly hidesX?: boolean
  readonly gestures?: (x: Scale, y: Scale) => Gestures
}

const FONT = { fontFamily: 'system-ui, sans-serif', fontSize: '12px' }
const LINE_HEIGHT = 15
const INSET = 10
const TICK_ROOM = 8
/** How far a label may reach into the padding beside its chart. */
const OVERHANG = 8
const GRID = { stroke: '#e6eaf0', strokeOpacity: 1 }

const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D
ruler.font = `${FONT.fontSize} ${FONT.fontFamily}`

export function textWidth(text: string): number {
  return Math.ceil(ruler.measureText(text).width)
}

/** A plot whose labels cannot collide: ticks are measured before they are placed, and titles are text that wraps. */
export function chart({ width, height, x, y, marks, hidesX, gestures }: Chart): HTMLElement {
  const marginBottom = hidesX ? 0 : LINE_HEIGHT + TICK_ROOM
  const yTicks = y ? ticksOf(y, height - marginBottom - 2 * INSET, () => LINE_HEIGHT) : []
  const marginLeft = y ? (max(yTicks, ({ label }) => textWidth(label)) ?? 0) + TICK_ROOM : 0
  const isInside = ({ at, label }: Tick): boolean =>
    Math.abs(marginLeft + INSET + at - width / 2) + textWidth(label) / 2 <= width / 2 + OVERHANG
  const xTicks = ticksOf(x, width - marginLeft - 2 * INSET, textWidth)
  const plot = Plot.plot({
    width,
    height,
    margin: 0,
    marginLeft,
    marginBottom,
    style: { ...FONT, color: '#4a5868' },
    ariaLabel: [y?.title, x.title].filter(Boolean).join(' against '),
    x: scaleOf(x),
    y: y && scaleOf(y),
    marks: [
      Plot.ruleX(xTicks, { x: 'value', ...GRID }),
      y && Plot.ruleY(yTicks, { y: 'value', ...GRID }),
      y && Plot.text(yTicks, { y: 'value', text: 'label', frameAnchor: 'left', textAnchor: 'end', dx: -6 }),
      hidesX
        ? null
        : Plot.text(xTicks.filter(isInside), { x: 'value', text: 'label', frameAnchor: 'bottom', dy: LINE_HEIGHT + 2 }),
      ...marks,
    ],
  })
  return element(
    'figure',
    'chart',
    y?.title && element('div', 'y-title', breakable(y.title)),
    gestures ? interactive(plot, gestures(plot.scale('x') as Scale, plot.scale('y') as Scale)) : plot,
    x.title && !hidesX && element('div', 'x-title', breakable(x.title)),
  )
}

function scaleOf({ domain, isLog }: Axis): Plot.ScaleOptions {
  return { type: isLog ? 'log' : 'linear', domain, axis: null, inset: INSET }
}

/** Charts in as many equal columns as fit. */
export function chartGrid<T>(
  items: readonly T[],
  width: number,
  leastWidth: number,
  draw: (item: T, width: number) => HTMLElement,
): HTMLElement {
  const gap = 24
  const most = Math.max(Math.floor((width + gap) / (leastWidth + gap)), 1)
  const columns = Math.ceil(items.length / Math.ceil(items.length / most)) || 1
  const each = Math.floor((width + gap) / columns) - gap
  const grid = element('div', 'charts', ...items.map((item) => draw(item, each)))
  grid.style.gridTemplateColumns = `repeat(${columns}, ${each}px)`
  grid.style.columnGap = `${gap}px`
  return grid
}
