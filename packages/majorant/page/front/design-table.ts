import { sort } from 'd3-array'
import { frontCsv } from '../../src/report/csv.js'
import type { Design } from '../../src/report/data.js'
import { button, card, download, element, numberCell } from '../dom.js'
import type { Column } from './columns.js'
import { selectionSummary } from './selection.js'
import type { FrontState } from './state.js'

const ROWS_PER_PAGE = 100
const VARIABLES_PER_PAGE = 40

type Heading = Pick<Column, 'name'> & { of(design: Design): number }

/** The selected designs, with every objective and variable. A click on a heading sorts by it. */
export function tableCard(state: FrontState): HTMLElement {
  const { views, controls, objectives, variables } = state
  const number: Heading = { name: 'Design', of: (design) => state.numberOf(design) }
  let order = { by: number, sign: 1 }
  const sorted = (): Design[] => sort(state.selected, (design) => order.sign * order.by.of(design))

  const search = Object.assign(element('input', ''), { type: 'search', placeholder: 'Find a variable' })
  search.ariaLabel = search.placeholder
  let found = variables
  search.addEventListener('input', () => {
    found = variables.filter(({ name }) => name.toLowerCase().includes(search.value.trim().toLowerCase()))
    views.update()
  })
  const rowPager = controls.pager('Designs', () => state.selected.size, ROWS_PER_PAGE)
  const columnPager = controls.pager('Columns', () => found.length, VARIABLES_PER_PAGE)

  const headingOf = (by: Heading): HTMLElement => {
    const sortBy = (): void => {
      order = { by, sign: order.by === by ? -order.sign : 1 }
      views.update()
    }
    const cell = element('th', '', button(by.name, sortBy))
    if (order.by === by) cell.ariaSort = order.sign > 0 ? 'ascending' : 'descending'
    return cell
  }
  const rows = new Map<Design, HTMLElement>()
  const list = views.add(
    'list',
    () => [state.selected, order, found, rowPager.first, columnPager.first],
    () => {
      const columns = [...objectives, ...columnPager.pageOf(found)]
      rows.clear()
      for (const design of rowPager.pageOf(sorted())) rows.set(design, rowOf(state, design, columns))
      const head = element('thead', '', element('tr', '', ...[number, ...columns].map(headingOf)))
      return [element('table', '', head, element('tbody', '', ...rows.values()))]
    },
  )
  views.onUpdate(() => {
    for (const [design, row] of rows) {
      for (const role of ['current', 'choice', 'pinned'] as const) row.classList.toggle(role, state[role] === design)
    }
  })
  return card(
    'designs',
    'All designs',
    selectionSummary(state),
    element(
      'div',
      'tools',
      button('Download these (CSV)', () => download('selection.csv', frontCsv(state.data, sorted()), 'text/csv')),
      variables.length > VARIABLES_PER_PAGE && search,
      columnPager.element,
      rowPager.element,
    ),
    list,
  )
}

function rowOf(state: FrontState, design: Design, columns: readonly Column[]): HTMLElement {
  const show = (): void => state.show(design)
  const row = element(
    'tr',
    '',
    element('td', '', button(String(state.numberOf(design)), show)),
    ...columns.map(({ text, merit }) => numberCell(text(design), merit?.(design))),
  )
  row.addEventListener('click', show)
  return row
}
