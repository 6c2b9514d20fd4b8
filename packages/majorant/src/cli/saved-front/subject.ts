// What a saved front is a front of: its problem's name and bounds, from the front itself or from the problem's file.
import { basename } from 'node:path'
import { InputError, inspect, type ProblemView } from '@majorant/core'
import { listNames } from '@majorant/core/internal'
import type { Preferences } from '@majorant/front'
import { type InputFlags, inFile, loadInputs } from '../inputs.js'
import type { Senses } from './csv-objectives.js'
import { type Designs, designsIn } from './designs.js'
import type { SavedFront } from './read.js'

export interface ProblemFlags extends InputFlags, Senses {
  readonly problem?: string
}

export async function titledDesigns(
  saved: SavedFront,
  { problem: file, minimize, maximize, ...flags }: ProblemFlags,
  preferences: Preferences,
): Promise<Designs & { readonly title: string }> {
  if (file === undefined) {
    if (flags.set) throw new InputError('--set is for the parameters of --problem. Give that too, or leave it out.')
    const designs = await inFile(saved.file, () => designsIn(saved, { minimize, maximize }, preferences))
    const { name } = designs.front
    return { ...designs, title: typeof name === 'string' ? name : basename(saved.file) }
  }
  if (minimize || maximize)
    throw new InputError('The problem says which objectives are maximised. Leave out --minimize and --maximize.')
  const { problem, title } = await loadInputs(file, flags)
  const view = await inFile(file, () => inspect(problem))
  const named = (sign: number): string[] => view.objectiveNames.filter((_, i) => view.signs[i] === sign)
  const senses = 'json' in saved ? {} : { minimize: named(1), maximize: named(-1) }
  const designs = await inFile(saved.file, () => designsIn(saved, senses, preferences))
  requireSameNames(designs, view, saved.file)
  const places = new Map(view.variableNames.map((name, j) => [name, j]))
  const inOrder = (bounds: Float64Array): Float64Array =>
    Float64Array.from(designs.view.variableNames, (name) => bounds[places.get(name) as number])
  return {
    front: designs.front,
    view: { ...designs.view, lower: inOrder(view.lower), upper: inOrder(view.upper) },
    title,
  }
}

function requireSameNames({ front, view: saved }: Designs, view: ProblemView, file: string): void {
  const known = new Set([...view.objectiveNames, ...view.variableNames])
  const strange = [...front.objectives.map(({ name }) => name), ...saved.variableNames].filter(
    (name) => !known.has(name),
  )
  if (strange.length > 0)
    throw new InputError(`The problem has no ${listNames(strange)}. Is this a front of the same problem?`, { file })
}
