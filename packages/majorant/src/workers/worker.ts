import { type Executor, type Job, type JobResult, localExecutor } from '@majorant/front'
import { workerData } from 'piscina'
import { type BackendName, backendOf } from '../backends.js'
import { loadProblem } from '../load.js'
import { withSurrogates } from '../problem.js'

export interface WorkerData {
  readonly file: string
  readonly backend: BackendName
}

export interface Task {
  readonly job: Job
  /** Shared memory. Its one entry turns to 1 when the job should stop. */
  readonly stop?: Int32Array
}

async function start({ file, backend }: WorkerData): Promise<Executor> {
  return localExecutor(withSurrogates(await loadProblem(file)), { backend: await backendOf(backend) })
}

let executor: Promise<Executor> | undefined

export default async function run({ job, stop }: Task): Promise<JobResult> {
  executor ??= start(workerData)
  const signal = {
    get aborted() {
      return stop !== undefined && Atomics.load(stop, 0) === 1
    },
  }
  return (await executor).run(job, signal)
}
