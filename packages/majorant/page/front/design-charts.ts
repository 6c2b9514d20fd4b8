import * as Plot from '@observablehq/plot'
import { bisectCenter, greatest, least, max, range, sort, sum } from 'd3-array'
import type { Design } from '../../src/report/data.js'
import { figure } from '../../src/report/figures.js'
import { chart } from '../charts/chart.js'
import { COLOURS, colourBar, colourScale, key, legend, SERIES_COUNT, seriesColour } from '../charts/colours.js'
import { domainOf, rangeOf } from '../charts/ticks.js'
import type { Child } from '../dom.js'
import type { Column } from './columns.js'
import { type Family, isNumber } from './families.js'
import { cursors, picking, pickingAlong, selectionSpecks } from './marks.js'
import type { FrontState } from './state.js'

const MOST_CURVES = 12
const ROUND_OFF = 1e-9

/** One variable against an objective. Only a front of two objectives is a curve, whose points can be joined. */
export function lines(state: FrontState, column: Column, along: Column, width: number): HTMLElement {
  const isCurve = state.objectives.length === 2
  const at = { x: along.of, y: column.of }
  return chart({
    width,
    height: 160,
    x: { ...along.axis, title: along.name },
    y: column.axis,
    marks: [
      isCurve ? Plot.line(sort(state.data.designs, along.of), { ...at, stroke: '#a9c2de' }) : null,
      ...selectionSpecks(state, along, column, isCurve ? 3 : 4),
      ...cursors(state, along),
      Plot.dot([state.current], { ...at, r: 4, fill: COLOURS.ink }),
    ],
    gestures: (x, y) =>
      picking(state, [along, column], (design, [left, top]) =>
        Math.hypot(x.apply(along.of(design)) - left, isCurve ? 0 : y.apply(column.of(design)) - top),
      ),
  })
}

/** Weights or amounts, one on another. The largest have a colour each, and the rest share one. */
export function stack(state: FrontState, { entries }: Family, along: Column, width: number): Child[] {
  const designs = sort(state.data.designs, along.of)
  const peakOf = ({ index }: Family['entries'][number]): number => state.variables[index].range[1]
  const largest = max(entries, peakOf) as number
  const used = sort(
    entries.filter((entry) => peakOf(entry) > ROUND_OFF * largest),
    (entry) => -peakOf(entry),
  )
  const layers = sort(used.slice(0, SERIES_COUNT), ({ index }) => index).map((entry, k) => ({
    name: isNumber(entry.label) ? state.variables[entry.index].name : entry.label,
    colour: seriesColour(k),
    entries: [entry],
  }))
  const rest = used.slice(SERIES_COUNT)
  if (rest.length > 0) layers.push({ name: `The other ${rest.length}`, colour: COLOURS.faded, entries: rest })
  const total = (some: Family['entries'], { x }: Design): number => sum(some, ({ index }) => x[index])
  const area = ({ colour, entries }: (typeof layers)[number], k: number): Plot.Area => {
    const below = layers.slice(0, k).flatMap((layer) => layer.entries)
    return Plot.areaY(designs, {
      x: along.of,
      y1: (design) => total(below, design),
      y2: (design) => total(below, design) + total(entries, design),
      fill: colour,
      fillOpacity: 0.9,
      className: 'layers',
    })
  }
  const shown = (some: Family['entries']): string => {
    const amount = total(some, state.current)
    return figure(amount > ROUND_OFF * largest ? amount : 0, 3)
  }
  return [
    chart({
      width,
      height: 260,
      x: { ...along.axis, title: along.name },
      y: { domain: [0, max(designs, (design) => total(used, design)) as number] },
      marks: [...layers.map(area), ...cursors(state, along)],
      gestures: pickingAlong(state, along),
    }),
    legend(...layers.map(({ name, colour, entries }) => key('■', colour, `${name}: ${shown(entries)}`))),
  ]
}

/** A trajectory against its index, for the design shown and for some others from end to end of the selection. */
export function curves(state: FrontState, { entries }: Family, along: Column, width: number): Child[] {
  const hasPlaces = entries.every(({ label }, k) => isNumber(label) && (k === 0 || +label > +entries[k - 1].label))
  const places = entries.map(({ label }, k) => (hasPlaces ? Number(label) : k + 1))
  const curve = ({ x }: Design, style: Plot.LineOptions): Plot.Line =>
    Plot.line(
      thinned(
        entries.map(({ index }, k) => [places[k], x[index]]),
        width,
      ),
      style,
    )
  const sorted = sort(state.selected, along.of)
  const count = Math.min(sorted.length, MOST_CURVES)
  const others = range(count).map((k) => sorted[Math.round((k * (sorted.length - 1)) / (count - 1 || 1))])
  const colourOf = colourScale(along.axis.domain)
  return [
    chart({
      width,
      height: 230,
      x: { title: 'Entry', domain: domainOf(rangeOf(places)), isWhole: places.every(Number.isInteger) },
      y: { domain: domainOf(rangeOf(entries.flatMap(({ index }) => state.variables[index].range))) },
      marks: [
        ...others.map((design) =>
          curve(design, { stroke: colourOf(along.of(design)), strokeWidth: 1, strokeOpacity: 0.7 }),
        ),
        state.pinned && curve(state.pinned, { stroke: COLOURS.pinned, strokeWidth: 2.5, strokeDasharray: '6 4' }),
        curve(state.current, { stroke: COLOURS.ink, strokeWidth: 2.5, className: 'shown' }),
      ],
      gestures: (x, y) =>
        picking(state, [along], (design, [left, top]) => {
          const { index } = entries[bisectCenter(places, x.invert(left))]
          return Math.abs(y.apply(design.x[index]) - top)
        }),
    }),
    legend(
      key('━', COLOURS.ink, 'Shown'),
      state.pinned && key('╍', COLOURS.pinned, 'Pinned'),
      colourBar(along.name, along.range),
    ),
  ]
}

/** Of each run of points that fall on one pixel, the lowest and the highest, so that no spike is lost. */
function thinned(points: number[][], width: number): number[][] {
  const run = Math.ceil(points.length / width)
  if (run <= 2) return points
  return range(0, points.length, run).flatMap((first) => {
    const some = points.slice(first, first + run)
    const ends = [least(some, (point) => point[1]), greatest(some, (point) => point[1])] as number[][]
    return sort(ends, (point) => point[0])
  })
}
