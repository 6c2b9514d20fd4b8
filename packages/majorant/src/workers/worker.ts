import { parentPort } from 'node:worker_threads'
import type { Problem } from '@majorant/core'
import type { Caller, CallResult } from '@majorant/costly'
import { type Executor, type Job, type JobResult, localExecutor } from '@majorant/front'
import { withListsSplit } from '@majorant/surrogates/internal'
import { workerData } from 'piscina'
import { type BackendName, backendOf } from '../backends.js'
import { type LoadOptions, loadProblem } from '../load.js'
import { withSurrogates } from '../problem.js'
import type { CallTask } from '../simulator/thread-calls.js'
import { finishAsMainThread, loadAsMainThread } from './as-main-thread.js'

export interface WorkerData extends LoadOptions {
  readonly file: string
  readonly backend: BackendName
  readonly argv: string[]
  /** The working directory before the main thread loaded the file. */
  readonly directory: string
  /** Shared memory. Its one entry turns to 1 when the pool closes, and the worker then posts `closed`. */
  readonly closing: Int32Array
}

export interface Task {
  readonly job: Job
  /** Shared memory. Its one entry turns to 1 when the job should stop. */
  readonly stop?: Int32Array
}

const { file, parameters, backend, argv, directory, closing }: WorkerData = workerData

let problem: Promise<Problem> | undefined
let executor: Promise<Executor> | undefined
let caller: Caller | undefined

function load(): Promise<Problem> {
  problem ??= loadAsMainThread(argv, directory, () => loadProblem(file, { parameters })).then(withSurrogates)
  return problem
}

async function start(job: Job): Promise<Executor> {
  const split = await withListsSplit(await load(), job.kind === 'solve' ? job.start : job.points[0])
  return localExecutor(split, { backend: await backendOf(backend) })
}

export async function call({ x, seconds, port }: CallTask): Promise<CallResult> {
  caller ??= (await import('@majorant/costly')).localCaller(await load(), { start: x })
  port.postMessage('started')
  return caller.call(x, { signal: new AbortController().signal, seconds })
}

export default async function run({ job, stop }: Task): Promise<JobResult> {
  executor ??= start(job)
  const signal = {
    get aborted() {
      return Atomics.load(closing, 0) === 1 || (stop !== undefined && Atomics.load(stop, 0) === 1)
    },
  }
  return (await executor).run(job, signal)
}

Promise.resolve(Atomics.waitAsync(closing, 0, 0).value)
  .then(finishAsMainThread)
  .finally(() => parentPort?.postMessage('closed'))
