import { InputError, type PointInput, type ProblemView } from '@majorant/core'
import type { Front, FrontPoint, ObjectiveDescription } from '@majorant/front'
import { parseTable, type Table } from '@majorant/model'
import { parseData, readInput } from '@majorant/model/internal'

/** What `front --out` or `front --json` wrote, as it stands in the file. */
export type SavedFront =
  | { readonly file: string; readonly json: Partial<Front> & Pick<Front, 'points'> }
  | { readonly file: string; readonly headings: string[]; readonly rows: number[][] }

const TOP = { line: 1, column: 1 }

export function readFront(file: string): SavedFront {
  const bytes = readInput(file)
  if (!/\.json$/i.test(file) && !beginsAsJson(bytes)) {
    const { header = [], rows } = tableIn(bytes, file)
    // The apostrophe keeps a spreadsheet from running a name as a formula.
    return { file, headings: header.map((heading) => heading.replace(/^'(?=\s*[-=+@#])/, '')), rows }
  }
  const json = (parseData(bytes, { file }) ?? {}) as Front
  if (Array.isArray(json.points) && json.points.every((point) => point?.x)) return { file, json }
  throw new InputError('This is no front: it needs points, each with an x.', { file, ...TOP })
}

function tableIn(bytes: Uint8Array, file: string): Table {
  try {
    return parseTable(bytes, { file, header: true })
  } catch (error) {
    // The reader's advice on what to write beside `file` is for problem files.
    throw error instanceof InputError
      ? new InputError(error.reason.replace(/, or [^.]*beside file.*/, '.'), error.place)
      : error
  }
}

/** In any encoding, since `front --json > front.txt` is UTF-16 in PowerShell. */
function beginsAsJson(bytes: Uint8Array): boolean {
  return /^[^!-~]*\{[^!-~]*"/.test(String.fromCharCode(...bytes.subarray(0, 64)))
}

/** The points as starts for a problem. In a CSV file, variables are found by their headings. */
export function startsIn(saved: SavedFront, { variableNames }: ProblemView): { x: PointInput }[] {
  if ('json' in saved) return saved.json.points
  const loosely = (name: string): string => name.toLowerCase().replace(/,\s+/g, ',')
  const exact = new Map(saved.headings.map((heading, column) => [heading, column]))
  const loose = new Map(saved.headings.map((heading, column) => [loosely(heading), column]))
  const taken = new Set(variableNames.map((name) => exact.get(name)))
  const columns = variableNames.map((name) => {
    const column = exact.get(name) ?? loose.get(loosely(name))
    if (column !== undefined && (exact.has(name) || !taken.has(column))) return column
    throw new InputError(`No column is headed ${name}. Is this a front of the same problem?`, {
      file: saved.file,
      ...TOP,
    })
  })
  return saved.rows.map((row) => ({ x: columns.map((column) => row[column]) }))
}

/** A JSON front's objectives, each of which every point must have a value for. */
export function objectivesInJson({ objectives, points }: Partial<Front>, file: string): ObjectiveDescription[] {
  const isDescribed = (entry: ObjectiveDescription): boolean =>
    typeof entry?.name === 'string' && typeof entry.maximized === 'boolean'
  if (!Array.isArray(objectives) || objectives.length === 0 || !objectives.every(isDescribed))
    throw new InputError('This is no front: it needs objectives, each with a name and maximized.', { file, ...TOP })
  const valueIn = ({ objectives: values }: FrontPoint, i: number): unknown =>
    Array.isArray(values) ? values[i] : values?.[objectives[i].name]
  for (const [k, point] of (points ?? []).entries()) {
    const missing = objectives.find((_, i) => !Number.isFinite(valueIn(point, i)))
    if (missing) throw new InputError(`Point ${k + 1} has no number for the objective ${missing.name}.`, { file })
  }
  return objectives
}
