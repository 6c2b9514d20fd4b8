import { InputError } from '@majorant/core'
import { bestPoint, type Preferences } from '@majorant/front'
import { frontData } from '../../report/data.js'
import { inFile } from '../inputs.js'
import { exitWith, print, printJson, printNote } from '../output.js'
import { checkOutputs, replaceFile } from '../output-files.js'
import { readFront } from '../saved-front/read.js'
import { type ProblemFlags, titledDesigns } from '../saved-front/subject.js'
import { notableDesigns } from '../text/front.js'

type ChooseFlags = Preferences & ProblemFlags

export async function chooseCommand(file: string, flags: ChooseFlags): Promise<void> {
  const { json, out, report, priorities, weights, limits } = flags
  const preferences = { priorities, weights, limits }
  checkOutputs([out, report], [file])
  const { front, view, title } = await titledDesigns(readFront(file), flags, preferences)
  if (front.points.length === 0) throw new InputError('This front has no points to choose from.', { file })
  const chosen = await inFile(file, () => bestPoint(front, preferences))
  const data = await inFile(file, () => frontData(title, view, front, { weights: weights ?? priorities, limits }))

  if (front.status && front.status !== 'converged') printNote(`Warning: this front's run ended so: ${front.message}`)
  if (json) printJson(chosen ?? null)
  if (!json) print(notableDesigns(data, chosen ? front.points.indexOf(chosen) : null))
  else if (!chosen) printNote('No point of the front meets those limits.')
  if (out && chosen) replaceFile(out, `${JSON.stringify(chosen, null, 2)}\n`, 'Point')
  if (report) replaceFile(report, (await import('../../report/html.js')).reportHtml(data), 'Report')
  exitWith(chosen !== undefined)
}
