import { figureIn } from '../charts/ticks.js'
import { button, element } from '../dom.js'
import type { FrontState } from './state.js'

/** Once some designs are left out: how many remain, and a button to drop each range that was dragged. */
export function selectionSummary(state: FrontState): HTMLElement {
  const all = state.data.designs.length
  return state.views.add(
    'tools selection',
    () => [state.selected, state.ranges],
    () => [
      state.selected.size < all && element('span', 'count', `${state.selected.size} of ${all} designs selected`),
      ...[...state.ranges].map(([column, ends]) => {
        const [from, to] = ends.map((end) => figureIn(column.range, end, 4))
        return button(`${column.name} from ${from} to ${to} ✕`, () => state.release(column), 'chip')
      }),
    ],
  )
}
