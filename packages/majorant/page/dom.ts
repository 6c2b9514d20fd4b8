import type { Rows } from '../src/report/tables.js'

/** Null, false and the like stand for a part that this page does not have. */
export type Child = Node | string | false | null | undefined

export function present(children: readonly Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child))
}

/** Strings become text nodes, so a user's name is never read as markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const node = document.createElement(tag)
  if (className) node.className = className
  node.append(...present(children))
  return node
}

/** A name that breaks after an underscore or a comma, before it breaks anywhere else. */
export function breakable(name: string): HTMLElement {
  return element('span', 'name', ...name.split(/(?<=[_,])/).flatMap((part) => [part, element('wbr', '')]))
}

export function button(label: Child, act: () => void, className = ''): HTMLButtonElement {
  const node = element('button', className, label)
  node.type = 'button'
  node.addEventListener('click', act)
  return node
}

export function card(className: string, title: string, ...children: Child[]): HTMLElement {
  return element('section', `card ${className}`, element('h2', '', title), ...children)
}

/** A browser would break 1e-12 at its hyphen, and 0.123,0.456 among its digits. */
export function paragraph(text: string, className = ''): HTMLElement {
  const parts = text.split(/(-?\d[\d.]*e-\d+|,(?=\S))/).flatMap((part, k): Child[] => {
    if (k % 2 === 0) return [part]
    return part === ',' ? [part, element('wbr', '')] : [element('span', 'number', part)]
  })
  return element('p', className, ...parts)
}

export function hint(text: string): HTMLElement {
  return paragraph(text, 'hint')
}

/** A number, over a bar for a share from 0 to 1 if there is one. */
export function numberCell(text: string, share?: number): HTMLElement {
  const cell = element('td', share === undefined ? 'number' : 'number barred', text)
  if (share !== undefined) cell.style.setProperty('--share', String(share))
  return cell
}

/** Names in the first column, and values in the others, with bars for any `shares`. */
export function table([headings, ...rows]: Rows, shares: readonly (number | undefined)[][] = []): HTMLElement {
  const head = element('tr', '', ...headings.map((text) => element('th', '', breakable(text))))
  const body = rows.map(([name, ...values], i) =>
    element('tr', '', element('td', '', breakable(name)), ...values.map((text, k) => numberCell(text, shares[i]?.[k]))),
  )
  return element('table', '', element('thead', '', head), element('tbody', '', ...body))
}

export function heading(title: string, status: string | undefined, sentences: readonly string[]): HTMLElement {
  const badge = status && element('span', status === 'converged' ? 'badge good' : 'badge', status)
  return element(
    'header',
    '',
    element('h1', '', element('span', '', title), badge),
    ...sentences.map((sentence) => sentence.trim() && paragraph(sentence)),
  )
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

export function download(name: string, contents: BlobPart, type: string): void {
  const link = element('a', '')
  link.href = URL.createObjectURL(new Blob([contents], { type }))
  link.download = name
  link.click()
}
