import * as Plot from '@observablehq/plot'
import { least } from 'd3-array'
import type { Design } from '../../src/report/data.js'
import type { Scale } from '../charts/chart.js'
import { COLOURS } from '../charts/colours.js'
import type { Gestures, Spot } from '../charts/gestures.js'
import type { Column } from './columns.js'
import type { FrontState } from './state.js'

const HOVER_RADIUS = 24

/** Clicking shows the nearest design, and hovering names it. */
export function picking(
  state: FrontState,
  columns: readonly Column[],
  distance: (design: Design, at: Spot) => number,
): Gestures {
  const nearest = (at: Spot): Design => least(state.data.designs, (design) => distance(design, at)) as Design
  return {
    click: (at) => state.show(nearest(at)),
    hover: (at) => {
      const design = nearest(at)
      if (distance(design, at) > HOVER_RADIUS) return undefined
      const values = [...new Set(columns)].map(({ name, text }) => `${name}: ${text(design)}`)
      return [`Design ${state.numberOf(design)}`, ...values]
    },
  }
}

/** For a chart that has the front along its horizontal axis. */
export function pickingAlong(state: FrontState, along: Column, ...shown: Column[]): (x: Scale) => Gestures {
  return (x) => picking(state, [along, ...shown], (design, [left]) => Math.abs(x.apply(along.of(design)) - left))
}

/** Upright lines at the design shown and the pinned one. */
export function cursors({ current, pinned }: FrontState, along: Column): Plot.Markish[] {
  return [
    pinned && Plot.ruleX([pinned], { x: along.of, stroke: COLOURS.pinned, strokeWidth: 1.5, strokeDasharray: '4 3' }),
    Plot.ruleX([current], { x: along.of, stroke: COLOURS.ink, strokeWidth: 1.5 }),
  ]
}

/** Dots as one path of round-capped strokes with no length, since thousands of circles are slow to draw. */
function specks<T>(
  points: readonly T[],
  x: (point: T) => number,
  y: (point: T) => number,
  style: Plot.LineOptions,
): Plot.Line {
  const gap = [Number.NaN, Number.NaN]
  return Plot.line(
    points.flatMap((point) => [[x(point), y(point)], gap]),
    { strokeLinecap: 'round', ...style },
  )
}

/** The designs, with those outside the selection faded. */
export function selectionSpecks({ data, selected }: FrontState, x: Column, y: Column, size: number): Plot.Markish[] {
  const others = data.designs.filter((design) => !selected.has(design))
  return [
    specks(others, x.of, y.of, { stroke: COLOURS.faded, strokeWidth: size }),
    specks([...selected], x.of, y.of, { stroke: COLOURS.point, strokeWidth: size }),
  ]
}
