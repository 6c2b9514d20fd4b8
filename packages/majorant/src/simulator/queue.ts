import { readFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import type { Problem } from '@majorant/core'
import type { Caller } from '@majorant/costly'
import type { QueuedProblem } from '@majorant/executor-bullmq'
import type { Executor } from '@majorant/front'
import type { BackendName } from '../backends.js'
import { directoryOf, isModule, type LoadOptions, loadProblem } from '../load.js'
import { importOptional } from '../optional.js'
import { withSurrogates } from '../problem.js'
import { fingerprintOf } from './journal.js'
import { hasOutputs } from './route.js'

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

export function importQueue(): Promise<typeof import('@majorant/executor-bullmq')> {
  return importOptional('@majorant/executor-bullmq', 'A queue', () => import('@majorant/executor-bullmq'))
}

/** A module's functions may rest on anything in its text. Line ends differ from one checkout to another. */
export function moduleSource(file: string): string {
  return isModule(file) ? readFileSync(resolve(directoryOf(file), file), 'utf8').replaceAll('\r\n', '\n') : ''
}

export async function queuedProblem(
  file: string,
  problem: Problem,
  backend: BackendName = 'native',
): Promise<QueuedProblem> {
  const { problemSignature } = await import('@majorant/costly/internal')
  // The command's bundle lies as deep in the package as this module does.
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
  return {
    name: problem.name ?? basename(file),
    fingerprint: fingerprintOf((await problemSignature(problem)).content, moduleSource(file)),
    version,
    // A simulator's workers solve nothing.
    backend: hasOutputs(problem) ? undefined : backend,
  }
}

export async function openQueue(
  problem: Problem,
  { file, url, backend, onNotice }: WorkerQueueOptions,
): Promise<WorkerQueue> {
  return (await importQueue()).queueExecutor({ url, problem: await queuedProblem(file, problem, backend), onNotice })
}

/** An executor that sends its work to the `majorant worker` processes of a Redis queue. Close it when the run is done. */
export async function workerQueue(options: WorkerQueueOptions): Promise<WorkerQueue> {
  return openQueue(withSurrogates(await loadProblem(options.file, { parameters: options.parameters })), options)
}
