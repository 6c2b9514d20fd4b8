import { frontCsv } from '../src/report/csv.js'
import { type FrontData, OPTIMALITY } from '../src/report/data.js'
import { duration, figure } from '../src/report/figures.js'
import { variableRows } from '../src/report/tables.js'
import { button, card, element, heading, table } from './dom.js'
import { parallelCoordinates } from './parallel.js'
import { scatter, scatterMatrix } from './scatter.js'
import { Selection } from './selection.js'

const MOST_VARIABLES = 1000
const MOST_VARIABLE_COLUMNS = 8

export function showFront(main: HTMLElement, data: FrontData): void {
  const selection = new Selection(data)
  const [plots, details, list] = [element('div', ''), element('div', 'details'), element('div', 'list')]
  const count = element('span', 'count')
  const hint = element(
    'p',
    'hint',
    `Click a point to see its design. Drag ${data.objectives.length > 2 ? 'along an axis, or across a plot,' : 'across the plot'} to select.`,
  )
  const tools = element(
    'div',
    'tools',
    count,
    button('Clear selection', () => selection.clear()),
    button('Download selection (CSV)', () => download(selection)),
  )
  main.append(
    heading(data.title, data.status ?? 'saved', [`${data.message} ${OPTIMALITY[data.optimality]}`, ...data.warnings]),
    element('div', 'columns', card('Pareto front', hint, plots), card('Design', details)),
    card('Selection', tools, list),
    element(
      'footer',
      '',
      `Computed by Majorant in ${duration(data.seconds)}, on the ${data.backend} backend with seed ${data.seed}.`,
    ),
  )
  selection.onChange = () => {
    const width = plots.clientWidth
    if (data.objectives.length === 2) plots.replaceChildren(scatter(selection, 0, 1, width, Math.max(320, 0.6 * width)))
    else plots.replaceChildren(parallelCoordinates(selection, width), scatterMatrix(selection, width))
    details.replaceChildren(...describeCurrent(selection))
    list.replaceChildren(listOf(selection))
    count.textContent = `${selection.designs.length} of ${data.designs.length} designs`
  }
  selection.onChange()
  addEventListener('resize', selection.onChange)
}

function describeCurrent({ data, current, knee }: Selection): HTMLElement[] {
  const { objectives, x, activeConstraints = [], stationarity = 0 } = current
  return [
    element(
      'p',
      'hint',
      `Number ${data.designs.indexOf(current) + 1}${current === knee ? ', the knee' : ''}. KKT residual ${figure(stationarity, 2)}.`,
    ),
    table([['Objective', 'Value'], ...data.objectives.map(({ name }, i) => [name, figure(objectives[i])])]),
    element('div', 'scroll', table(variableRows(data.variables, x, MOST_VARIABLES))),
    element('h3', '', 'Active constraints'),
    element(
      'p',
      '',
      ...(activeConstraints.length > 0 ? activeConstraints.map((name) => element('span', 'chip', name)) : ['None']),
    ),
  ]
}

function listOf(selection: Selection): HTMLElement {
  const { data, designs, current } = selection
  const headings = [
    'Number',
    ...data.objectives.map(({ name }) => name),
    ...data.variables.slice(0, MOST_VARIABLE_COLUMNS),
  ]
  const rows = designs.map((design) =>
    [data.designs.indexOf(design) + 1, ...design.objectives, ...design.x.slice(0, MOST_VARIABLE_COLUMNS)].map((value) =>
      figure(value),
    ),
  )
  const list = table([headings, ...rows])
  for (const [k, row] of [...list.tBodies[0].rows].entries()) {
    row.classList.toggle('current', designs[k] === current)
    row.addEventListener('click', () => selection.show(designs[k]))
  }
  return list
}

function download({ data, designs }: Selection): void {
  const link = element('a', '')
  link.href = URL.createObjectURL(new Blob([frontCsv(data, designs)], { type: 'text/csv' }))
  link.download = 'selection.csv'
  link.click()
}
