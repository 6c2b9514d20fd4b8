import { InputError, type PointInput, type ProblemView } from '@majorant/core'
import { parseTable } from '@majorant/model'
import { parseData } from '@majorant/model/internal'

/** The points of a front that `--out` or `--json` wrote. In a CSV file, variables are found by their headings. */
export function readFront(
  { file, bytes }: { file: string; bytes: Uint8Array },
  { variableNames }: ProblemView,
): { x: PointInput }[] {
  if (/\.json$/i.test(file)) return pointsInJson(bytes, file)
  const { header = [], rows } = parseTable(bytes, { file, header: true })
  const headings = new Map(header.map((heading, column) => [heading.replace(/^'/, ''), column]))
  const missing = variableNames.find((name) => !headings.has(name))
  if (missing !== undefined) {
    throw new InputError(`No column is headed ${missing}. Is this a front of the same problem?`, {
      file,
      line: 1,
      column: 1,
    })
  }
  return rows.map((row) => ({ x: variableNames.map((name) => row[headings.get(name) as number]) }))
}

function pointsInJson(bytes: Uint8Array, file: string): { x: PointInput }[] {
  const { points } = (parseData(bytes, { file }) ?? {}) as { points?: unknown }
  if (Array.isArray(points) && points.every((point) => point?.x)) return points
  throw new InputError('This is no front: it needs points, each with an x.', { file, line: 1, column: 1 })
}
