import { parentPort } from 'node:worker_threads'
import { type Executor, type Job, type JobResult, localExecutor } from '@majorant/front'
import { workerData } from 'piscina'
import { type BackendName, backendOf } from '../backends.js'
import { type LoadOptions, loadProblem } from '../load.js'
import { withSurrogates } from '../problem.js'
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

async function start(): Promise<Executor> {
  const problem = await loadAsMainThread(argv, directory, () => loadProblem(file, { parameters }))
  return localExecutor(withSurrogates(problem), { backend: await backendOf(backend) })
}

let executor: Promise<Executor> | undefined

export default async function run({ job, stop }: Task): Promise<JobResult> {
  executor ??= start()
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
