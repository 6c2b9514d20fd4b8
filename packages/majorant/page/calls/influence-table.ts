import type { Call, FrontData } from '../../src/report/data.js'
import { element, hint, table } from '../dom.js'
import { influences } from './influence.js'

/** Which variables matter to which objectives, if the calls can tell. */
export function influenceTable(
  { objectives, variables }: Pick<FrontData, 'objectives' | 'variables'>,
  calls: readonly Call[],
): HTMLElement[] {
  const found = influences(calls)
  if (!found) return []
  const shares = [
    ...variables.map((_, j) => found.map(({ shares }) => shares[j])),
    found.map(({ explained }) => explained),
  ]
  const rows = [...variables, 'All together'].map((name, j) => [
    name,
    ...shares[j].map((share) => `${Math.round(100 * share)}%`),
  ])
  return [
    element('h3', '', 'Which variables matter'),
    hint("The share of each objective's variation over the calls that only this variable explains."),
    element('div', 'scroll influence', table([['Variable', ...objectives.map(({ name }) => name)], ...rows], shares)),
  ]
}
