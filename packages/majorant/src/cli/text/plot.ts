import type { FrontData } from '../../report/data.js'
import { figure } from '../../report/figures.js'

const [COLUMNS, LINES] = [60, 16]

/** The first two objectives of a front, in characters. */
export function plot({ designs, objectives, knee }: FrontData): string {
  const [across, up] = [0, 1].map((i) => {
    const values = designs.map((design) => design.objectives[i])
    const [least, most] = [Math.min(...values), Math.max(...values)]
    return { least, most, shares: values.map((value) => (value - least) / (most - least || 1)) }
  })
  const grid = Array.from({ length: LINES }, () => new Array<string>(COLUMNS).fill(' '))
  const mark = (k: number, sign: string): void => {
    grid[Math.round((1 - up.shares[k]) * (LINES - 1))][Math.round(across.shares[k] * (COLUMNS - 1))] = sign
  }
  for (const k of designs.keys()) mark(k, '•')
  if (knee !== null) mark(knee, 'K')
  const [top, bottom, left, right] = [up.most, up.least, across.least, across.most].map((value) => figure(value, 4))
  const margin = Math.max(top.length, bottom.length)
  const label = (line: number): string => (line === 0 ? top : line === LINES - 1 ? bottom : '').padStart(margin)
  const indent = ' '.repeat(margin)
  return [
    `${objectives[1].name} against ${objectives[0].name} (K is the knee)`,
    ...grid.map((cells, line) => `${label(line)} │${cells.join('')}`.trimEnd()),
    `${indent} └${'─'.repeat(COLUMNS)}`,
    `${indent}  ${left}${right.padStart(COLUMNS - left.length)}`,
  ].join('\n')
}
