// Turns the command's flags into the options that say where a run's work is done.
import { InputError, type PointInput, type Problem } from '@majorant/core'
import type { CostlyOptions } from '@majorant/costly'
import type { Executor } from '@majorant/front'
import { printNote } from '../cli/output.js'
import { checkOutputs, realPath } from '../cli/output-files.js'
import { type ThreadFlags, withThreads } from '../cli/threads.js'
import { isModule } from '../load.js'
import { commandSimulator } from './command.js'
import type { SimulatorFlags } from './flags.js'
import { progressLine } from './progress-line.js'
import { isCostly } from './route.js'

export interface PlacementFlags extends SimulatorFlags, ThreadFlags {
  readonly start?: string
  readonly out?: string
  readonly report?: string
}

interface Flags extends PlacementFlags {
  readonly from?: string
  readonly maxEvaluations?: number
  readonly plain?: boolean
  readonly starts?: number
}

interface Work {
  readonly problem: Problem
  readonly start?: PointInput
  /** Whether there are solves to share out, if the run is not a costly one. */
  readonly hasJobs: boolean
}

type Placement = CostlyOptions & { readonly executor?: Executor }

export function withoutPlacement<F extends SimulatorFlags>(flags: F): Omit<F, keyof SimulatorFlags> {
  const { simulator, callSeconds, batch, journal, queue, workers, ...others } = flags
  return others
}

/** Runs with a simulator, a journal, threads or a queue, as the flags ask, and closes them afterwards. */
export async function withPlacement<R extends { readonly status: string; readonly warnings: string[] }>(
  file: string,
  { problem, start, hasJobs }: Work,
  flags: Flags,
  run: (placement: Placement) => Promise<R>,
): Promise<R> {
  const { queue: url, workers, maxEvaluations, plain, starts } = flags
  const asked = await costlyOptions(file, flags)
  const hasCalls = await isCostly(problem, { ...asked, start, maxEvaluations, plain, starts })
  if (!hasCalls && !hasJobs) {
    const shared = 'shares out a front, the solves of --starts, or the calls of a costly run'
    if (url !== undefined) throw new InputError(`--queue ${shared}, and this is one solve.`)
    if (workers !== undefined && workers > 1) printNote(`One solve runs on one thread. --workers ${shared}.`)
    return run({})
  }
  const line = progressLine(maxEvaluations)
  const options = hasCalls ? { ...asked, concurrency: workers, onCall: line.show } : {}
  const runOn = (executor?: Executor): Promise<R> => run({ ...options, executor }).finally(line.clear)
  // A simulator's calls are processes of their own.
  if (url === undefined)
    return hasCalls && (asked.simulator || !isModule(file)) ? runOn() : withThreads(file, flags, runOn)

  const notices = new Set<string>()
  const onNotice = (message: string): void => {
    notices.add(message)
    line.note(message)
  }
  const queue = await (await import('./queue.js')).openQueue(problem, { ...flags, file, url, onNotice })
  const result = await runOn(queue).finally(queue.close)
  // What kept the queue from working explains a run that ran out of time.
  return ['time-limit', 'aborted'].includes(result.status)
    ? { ...result, warnings: [...notices, ...result.warnings] }
    : result
}

async function costlyOptions(file: string, flags: Flags): Promise<CostlyOptions> {
  const { simulator, journal, callSeconds, batch } = flags
  const options = {
    callSeconds,
    batch,
    ...(simulator !== undefined && { simulator: commandSimulator(simulator, { cwd: realPath('.') }) }),
  }
  if (journal === undefined) return options
  checkOutputs([journal], [file, flags.start, flags.from, flags.out, flags.report])
  const [{ fileJournal }, { moduleSource }] = await Promise.all([import('./journal.js'), import('./queued-problem.js')])
  return { ...options, journal: fileJournal(realPath(journal), { source: moduleSource(file) }) }
}
