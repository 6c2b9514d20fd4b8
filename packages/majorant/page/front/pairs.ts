import * as Plot from '@observablehq/plot'
import { breakable, button, card, element, hint } from '../dom.js'
import { selectionSpecks } from './marks.js'
import type { Axes } from './scatter.js'
import type { FrontState } from './state.js'

const NAME_WIDTH = 84
const LARGEST_SIDE = 220
const GAP = 3

/** A small plot of every pair of objectives, with their names on the diagonal. */
export function pairsCard(state: FrontState, { across, up }: Axes): HTMLElement {
  const { objectives } = state
  const count = objectives.length
  const panel = (i: number, j: number, side: number): HTMLElement => {
    const [x, y] = [objectives[i], objectives[j]]
    const plot = Plot.plot({
      width: side,
      height: side,
      margin: side > 60 ? 7 : 3,
      x: { domain: x.axis.domain, axis: null },
      y: { domain: y.axis.domain, axis: null },
      marks: selectionSpecks(state, x, y, side > 60 ? 3.5 : 2),
    })
    const enlarge = (): void => {
      across.value = x
      up.value = y
      document.querySelector('.scatter')?.scrollIntoView({ block: 'nearest' })
    }
    const name = `${y.name} against ${x.name}`
    return Object.assign(button(plot, enlarge, 'panel'), { title: name, ariaLabel: name })
  }
  const matrix = state.views.add(
    'matrix',
    () => [state.selected],
    (width) => {
      const side = Math.min(Math.max(Math.floor((width - NAME_WIDTH) / (count - 1)) - GAP, 16), LARGEST_SIDE)
      return objectives.map(({ name }, j) => {
        const row = element('div', '', ...objectives.slice(0, j).map((_, i) => panel(i, j, side)), breakable(name))
        row.style.gap = row.style.marginBottom = `${GAP}px`
        return row
      })
    },
  )
  return card(
    'pairs',
    'Pair by pair',
    hint('Each plot has the name above it across, and the name on its right up. Click one to enlarge it.'),
    matrix,
  )
}
