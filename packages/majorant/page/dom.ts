import type { Rows } from '../src/report/tables.js'

export const COLOURS = {
  ink: '#1d2733',
  point: '#2563a8',
  faded: '#ccd4dd',
  knee: '#d9730d',
  series: ['#2563a8', '#d9730d', '#2e8b6b', '#9b4dab'],
}
export const PLOT_STYLE = { fontFamily: 'inherit', fontSize: '12px', color: '#4a5868', overflow: 'visible' }

/** Strings become text nodes, so a user's name is never read as markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const node = document.createElement(tag)
  if (className) node.className = className
  node.append(...children)
  return node
}

export function button(label: string, act: () => void): HTMLButtonElement {
  const node = element('button', '', label)
  node.addEventListener('click', act)
  return node
}

export function card(title: string, ...children: (Node | string)[]): HTMLElement {
  return element('section', 'card', element('h2', '', title), ...children)
}

export function table([headings, ...rows]: Rows): HTMLTableElement {
  const line = (cells: string[], tag: 'th' | 'td'): HTMLElement =>
    element('tr', '', ...cells.map((cell) => element(tag, '', cell)))
  return element(
    'table',
    '',
    element('thead', '', line(headings, 'th')),
    element('tbody', '', ...rows.map((row) => line(row, 'td'))),
  )
}

export function heading(title: string, status: string, sentences: readonly string[]): HTMLElement {
  const badge = element('span', status === 'converged' ? 'badge good' : 'badge', status)
  return element(
    'header',
    '',
    element('h1', '', title, badge),
    ...sentences.filter(Boolean).map((sentence) => element('p', '', sentence)),
  )
}
