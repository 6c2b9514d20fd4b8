import * as Plot from '@observablehq/plot'
import { breakable, type Child, element } from '../dom.js'
import { figureIn, type Range } from './ticks.js'

export const COLOURS = {
  ink: '#1d2733',
  point: '#2563a8',
  faded: '#d3dae2',
  call: '#8795a5',
  choice: '#d9480f',
  pinned: '#9b2fae',
  failed: '#c92a2a',
}

const SERIES = ['#2563a8', '#e8890c', '#2e8b6b', '#9b4dab', '#d6455d', '#58b4d1', '#8a6240', '#d9c22e', '#f09fc0']
export const SERIES_COUNT = SERIES.length

export function seriesColour(k: number): string {
  return SERIES[k % SERIES.length]
}

/** Viridis, without the yellow end that is lost on white. */
export function colourScale(domain: Range): (value: number) => string {
  return Plot.scale({ color: { type: 'linear', scheme: 'viridis', range: [0, 0.9], domain } }).apply
}

export function colourBar(name: string, range: Range): HTMLElement {
  const bar = element('span', 'ramp')
  bar.style.background = `linear-gradient(90deg, ${[0, 0.25, 0.5, 0.75, 1].map(colourScale([0, 1]))})`
  const end = (value: number): HTMLElement => element('span', 'number', figureIn(range, value, 4))
  return element('span', 'key', breakable(name), end(range[0]), bar, end(range[1]))
}

export function key(sign: string, colour: string, name: string): HTMLElement {
  const swatch = element('span', 'swatch', sign)
  swatch.style.color = colour
  swatch.ariaHidden = 'true'
  return element('span', 'key', swatch, breakable(name))
}

export function legend(...keys: Child[]): HTMLElement {
  return element('div', 'legend', ...keys)
}
