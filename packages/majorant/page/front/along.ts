import { listNames } from '@majorant/core/internal'
import { chartGrid } from '../charts/chart.js'
import { isConstant } from '../charts/ticks.js'
import type { Control } from '../controls.js'
import { breakable, type Child, card, element, hint, paragraph } from '../dom.js'
import type { Column } from './columns.js'
import { curves, lines, stack } from './design-charts.js'
import { type Drawing, type Family, FEW, familiesOf } from './families.js'
import type { FrontState } from './state.js'

const NAMES: Record<Drawing, string> = { lines: 'A line for each', stack: 'Stacked areas', curves: 'Curves' }

/** How each variable changes along the front. */
export function alongCard(state: FrontState, along: Control<Column>): HTMLElement {
  const { scalars, families } = familiesOf(state.data.variables, state.data.designs)
  const ofScalars: Family = { name: '', entries: scalars.map((index) => ({ index, label: '' })), drawings: ['lines'] }
  return card(
    'along',
    'How the design changes',
    hint('The upright line is the design shown. Click to move it.'),
    element('div', 'tools', along.element),
    ...(scalars.length > 0 ? [ofScalars, ...families] : families).map((family) => section(state, family, along)),
  )
}

function section(state: FrontState, family: Family, along: Control<Column>): HTMLElement {
  const { name, entries, drawings } = family
  const items = drawings.map((key) => ({ key, name: NAMES[key] }))
  const drawing = state.controls.menu('as', items, items[0], `Draw ${name} as`)
  const columns = entries.map(({ index }) => state.variables[index])
  const varying = columns.filter(({ range }) => !isConstant(range))
  const constants = columns
    .filter(({ range }) => isConstant(range))
    .map(({ name, text }) => `${name} = ${text(state.knee)}`)
  const pager = state.controls.pager('Variables', () => (drawing.value.key === 'lines' ? varying.length : 0), FEW)
  const draw = (width: number): Child[] => {
    if (drawing.value.key === 'stack') return stack(state, family, along.value, width)
    if (drawing.value.key === 'curves') return curves(state, family, along.value, width)
    return [
      chartGrid(pager.pageOf(varying), width, 240, (column, each) => lines(state, column, along.value, each)),
      constants.length > 0 && paragraph(`The same in every design: ${listNames(constants, FEW)}.`, 'hint none'),
    ]
  }
  return element(
    'div',
    'family',
    element('div', 'tools', name && element('h3', '', breakable(name)), name && drawing.element, pager.element),
    state.views.add(
      'drawing',
      () => [along.value, drawing.value, pager.first, state.selected, state.current, state.pinned],
      draw,
    ),
  )
}
