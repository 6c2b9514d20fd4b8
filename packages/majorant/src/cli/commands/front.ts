import { inspect, type Problem } from '@majorant/core'
import { bestPoint, type Front, type Preferences } from '@majorant/front'
import { backendOf } from '../../backends.js'
import { type FrontOptions, front } from '../../front.js'
import { frontData } from '../../report/data.js'
import { type PlacementFlags, withoutPlacement, withPlacement } from '../../simulator/placement.js'
import { isEvaluationError } from '../function-error.js'
import { inFile, loadInputs, requireKnownOrder } from '../inputs.js'
import { interruptSignal } from '../interrupts.js'
import { exitWith, print, printJson, printNote } from '../output.js'
import { checkOutputs, freeName, realPath, replaceFile } from '../output-files.js'
import { readFront, startsIn } from '../saved-front/read.js'
import { describeFront } from '../text/front.js'
import { progressBar } from '../text/progress.js'

interface FrontFlags extends Omit<FrontOptions, 'from' | keyof PlacementFlags>, Preferences, PlacementFlags {
  readonly from?: string
  readonly json?: boolean
}

export async function frontCommand(file: string, flags: FrontFlags): Promise<void> {
  const {
    json,
    set: _set,
    out,
    report,
    start: startFile,
    from: fromFile,
    priorities,
    weights,
    limits,
    ...options
  } = withoutPlacement(flags)
  checkOutputs([out], [startFile])
  checkOutputs([report], [fromFile])
  await backendOf(options.backend)
  const earlier = fromFile === undefined ? undefined : readFront(fromFile)
  const { problem, start, title } = await loadInputs(file, flags)
  requireKnownOrder(file, problem, [priorities, weights, limits])
  const view = await inFile(file, () => inspect(problem, start))
  const from = earlier ? startsIn(earlier, view) : []
  const preferences = (priorities ?? weights ?? limits) && { priorities, weights, limits }
  // Choosing from no points finds any fault in the preferences before the work.
  if (preferences)
    bestPoint({ objectives: view.objectiveNames.map((name) => ({ name, maximized: false })), points: [] }, preferences)

  const result = await inFile(file, () => search(file, problem, flags, { ...options, start, from })).catch((error) => {
    if (json && isEvaluationError(error))
      printJson({ status: 'function-error', message: error.message, points: [], seconds: 0 })
    throw error
  })
  const chosen = preferences && bestPoint(result, preferences)
  const output = preferences ? { ...result, choice: chosen ? result.points.indexOf(chosen) : null } : result
  const data = frontData(title, view, result, preferences && { weights: priorities ?? weights, limits })
  if (json) printJson(output)
  else print(describeFront(data, 'choice' in output ? output.choice : undefined, report === undefined))
  exitWith(result.status === 'converged')

  if (result.points.length === 0)
    return out || report ? printNote('There are no points, so no file was written.') : undefined
  if (out) {
    const wouldLose =
      result.status !== 'converged' &&
      fromFile !== undefined &&
      realPath(fromFile) === realPath(out) &&
      result.points.length < from.length
    const contents = /\.json$/i.test(out)
      ? `${JSON.stringify(output, null, 2)}\n`
      : (await import('../../report/csv.js')).frontCsv(data, data.designs)
    replaceFile(
      wouldLose ? freeName(out, 'partial') : out,
      contents,
      wouldLose ? 'The earlier front has more points and is kept. This one' : 'Front',
    )
  }
  if (report) replaceFile(report, (await import('../../report/html.js')).reportHtml(data), 'Report')
}

async function search(file: string, problem: Problem, flags: FrontFlags, options: FrontOptions): Promise<Front> {
  const bar = progressBar()
  const settings = { ...options, signal: interruptSignal() }
  return withPlacement(file, { problem, start: options.start, hasJobs: true }, flags, (placement) =>
    front(problem, { ...settings, ...placement, ...(!placement.onCall && { onProgress: bar.show }) }),
  ).finally(bar.clear)
}
