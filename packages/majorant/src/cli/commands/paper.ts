import type { Backend } from '@majorant/core'
import { paperInstance } from '@majorant/generators'
import { type BackendName, backendOf } from '../../backends.js'
import { figure } from '../../report/figures.js'
import { solve } from '../../solve.js'
import { exitWith, print, printJson } from '../output.js'
import { table } from '../text/table.js'

type Type = 1 | 2 | 3
type Figures = Record<'fMin' | 'fMax' | 'h' | 'iterations' | 'seconds', number>
type Row = Figures & { status: string; stationarity: number }

interface PaperFlags {
  readonly type?: Type
  readonly seed?: number
  readonly backend?: BackendName
  readonly shifted?: boolean
  readonly json?: boolean
}

/** The least and the greatest entry of each column of the paper's Tables 1 to 3. */
const PUBLISHED: Record<Type, { least: Figures; greatest: Figures }> = {
  1: {
    least: { fMin: 82.73, fMax: 96.43, h: -2.29e-14, iterations: 10, seconds: 1 },
    greatest: { fMin: 84.15, fMax: 97.23, h: 9.39e-7, iterations: 76, seconds: 2.18 },
  },
  2: {
    least: { fMin: -2605.6, fMax: -548.62, h: -9.21e-9, iterations: 6, seconds: 0.28 },
    greatest: { fMin: -1791.1, fMax: -359.88, h: 7.6e-8, iterations: 19, seconds: 27.48 },
  },
  3: {
    least: { fMin: -51.45, fMax: 179.52, h: -1.24e-6, iterations: 31, seconds: 3.64 },
    greatest: { fMin: -31.69, fMax: 206.55, h: 4.74e-7, iterations: 182, seconds: 33.58 },
  },
}
const STARTS = 10
const ONE_SOLUTION =
  "Type 1 as the paper states it has the one solution x = 0, unlike the paper's table. --shifted cuts that point off."

export async function paperCommand({
  type: only,
  seed = 1,
  backend: name,
  shifted = false,
  json,
}: PaperFlags): Promise<void> {
  const backend = await backendOf(name)
  const tables = []
  for (const type of only ? [only] : ([1, 2, 3] as const)) {
    const isShifted = shifted && type === 1
    const rows = await rowsOf(type, seed, isShifted, backend)
    tables.push({ type, seed, shifted: isShifted, backend: backend.name, rows, published: PUBLISHED[type] })
    if (json) continue
    const heading = `Table ${type}. Type ${type}${isShifted ? ', shifted' : ''}, n = 50, seed ${seed}, on ${backend.name}.`
    print(heading, '', layOut(rows, type), ...(type === 1 && !isShifted ? ['', ONE_SOLUTION] : []), '')
  }
  if (json) printJson(tables)
  exitWith(tables.every(({ rows }) => rows.every(({ status }) => status === 'converged')))
}

async function rowsOf(type: Type, seed: number, shifted: boolean, backend: Backend): Promise<Row[]> {
  const { problem, starts } = paperInstance({ type, seed, ...(shifted && { shifted }) })
  const rows: Row[] = []
  for (const start of starts(STARTS)) {
    const { status, objectives, constraints, iterations, seconds, stationarity } = await solve(problem, {
      start,
      backend,
      plain: true,
    })
    const values = Object.values<number>(objectives)
    const h = Math.max(...constraints.map(({ value }) => value))
    rows.push({ status, fMin: Math.min(...values), fMax: Math.max(...values), h, iterations, seconds, stationarity })
  }
  return rows
}

function layOut(rows: readonly Row[], type: Type): string {
  const cells = ({ fMin, fMax, h, iterations, seconds }: Figures): string[] => [
    fMin.toFixed(2),
    fMax.toFixed(2),
    h.toExponential(2),
    String(iterations),
    seconds.toFixed(3),
  ]
  return table([
    ['Start', 'f_min', 'f_max', 'h', 'Iterations', 'Time (s)', 'KKT residual', 'Status'],
    ...rows.map((row, k) => [String(k + 1), ...cells(row), figure(row.stationarity, 2), row.status]),
    ['Published, from', ...cells(PUBLISHED[type].least), '', ''],
    ['Published, to', ...cells(PUBLISHED[type].greatest), '', ''],
  ])
}
