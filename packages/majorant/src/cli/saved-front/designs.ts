import { InputError, type ProblemView } from '@majorant/core'
import type { Front, FrontPoint, Preferences } from '@majorant/front'
import type { FrontResult } from '../../front.js'
import { printNote } from '../output.js'
import { objectiveColumns, type Senses } from './csv-objectives.js'
import { entriesOf, pointFrom } from './entries.js'
import { objectivesInJson, type SavedFront } from './read.js'

/** A saved front as `front` gave it, as far as the file tells, with the layout of its variables. */
export interface Designs {
  readonly front: Partial<Omit<FrontResult, 'points'>> &
    Pick<Front, 'objectives'> & { readonly points: Pick<FrontPoint, 'x' | 'objectives'>[] }
  readonly view: Pick<ProblemView, 'variableNames' | 'flatten'> & Partial<Pick<ProblemView, 'lower' | 'upper'>>
}

export function designsIn(saved: SavedFront, senses: Senses, preferences: Preferences): Designs {
  if ('json' in saved) {
    if (senses.minimize || senses.maximize)
      throw new InputError('A JSON front says which objectives are maximised. Leave out --minimize and --maximize.')
    return withView({ ...saved.json, objectives: objectivesInJson(saved.json, saved.file) })
  }
  const { headings, rows } = saved
  const columns = objectiveColumns(headings, rows, senses, objectivesMentioned(headings, preferences))
  if ((senses.minimize?.length ?? 0) + (senses.maximize?.length ?? 0) < 2) {
    const reading = columns.map(({ name, maximized }) => `${name} (${maximized ? 'max' : 'min'})`).join(', ')
    printNote(`From the rows, the objectives are ${reading}. If not, name them with --minimize and --maximize.`)
  }
  const variables = [...headings.keys()].filter((j) => !columns.some(({ column }) => column === j))
  const isListed = columns.every(({ name }, i) => name === `objectives[${i}]`)
  const points = rows.map((row) => {
    const x = pointFrom(
      variables.map((j) => headings[j]),
      variables.map((j) => row[j]),
    )
    const values = columns.map(({ name, column }): [string, number] => [name, row[column]])
    return {
      x: (isListed && Object.keys(x).length === 1 && Array.isArray(x.x) ? x.x : x) as FrontPoint['x'],
      objectives: isListed ? values.map(([, value]) => value) : Object.fromEntries(values),
    }
  })
  return withView({ objectives: columns.map(({ name, maximized }) => ({ name, maximized })), points })
}

/** How many of the first columns the preferences show to be objectives. */
function objectivesMentioned(headings: readonly string[], { priorities, weights, limits }: Preferences): number {
  const counts = [priorities, weights, limits].flatMap((given = {}) =>
    Array.isArray(given) ? [given.length] : Object.keys(given).map((name) => headings.indexOf(name) + 1),
  )
  return Math.max(0, ...counts)
}

function withView(front: Designs['front']): Designs {
  const variableNames = [...entriesOf(front.points[0]?.x).keys()]
  function flatten(x: unknown): Float64Array {
    const entries = entriesOf(x)
    return Float64Array.from(variableNames, (name) => {
      const value = entries.get(name)
      if (typeof value === 'number') return value
      throw new InputError(`A point has no number for the variable ${name}.`)
    })
  }
  const bound = (given: unknown): Float64Array | undefined => {
    const entries = entriesOf(given)
    return given ? Float64Array.from(variableNames, (name) => Number(entries.get(name) ?? Number.NaN)) : undefined
  }
  return {
    front,
    view: { variableNames, flatten, lower: bound(front.bounds?.lower), upper: bound(front.bounds?.upper) },
  }
}
