import type { Problem } from '@majorant/core'
import type { Caller } from '@majorant/costly'
import type { Executor } from '@majorant/front'
import type { BackendName } from '../backends.js'
import { type LoadOptions, loadProblem } from '../load.js'
import { withSurrogates } from '../problem.js'

export interface WorkerQueueOptions extends LoadOptions {
  /** The problem's file or module, which `majorant worker` must be given too. */
  readonly file: string
  /** `redis://HOST:PORT` */
  readonly url: string
  /** Default `native`. */
  readonly backend?: BackendName
  /** Told when Redis or the workers are missing or back, and when one is refused. */
  readonly onNotice?: (message: string) => void
}

export interface WorkerQueue extends Executor, Caller {
  close(): Promise<void>
}

export async function openQueue(
  problem: Problem,
  { file, url, backend, onNotice }: WorkerQueueOptions,
): Promise<WorkerQueue> {
  const { importQueue, queuedProblem } = await import('./queued-problem.js')
  return (await importQueue()).queueExecutor({ url, problem: await queuedProblem(file, problem, backend), onNotice })
}

/** An executor that sends its work to the `majorant worker` processes of a Redis queue. Close it when the run is done. */
export async function workerQueue(options: WorkerQueueOptions): Promise<WorkerQueue> {
  return openQueue(withSurrogates(await loadProblem(options.file, { parameters: options.parameters })), options)
}
