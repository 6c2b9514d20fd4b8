import type { Executor } from '@majorant/front'
import type { BackendName } from '../backends.js'
import type { InputFlags } from './inputs.js'

export interface ThreadFlags extends Pick<InputFlags, 'set'> {
  readonly workers?: number
  readonly callSeconds?: number
  readonly backend?: BackendName
}

/** Runs with a pool of threads that have loaded the file, or with none for one worker and no limit on a call. */
export async function withThreads<T>(
  file: string,
  { workers = 1, callSeconds, backend, set }: ThreadFlags,
  run: (executor?: Executor) => Promise<T>,
): Promise<T> {
  if (workers === 1 && callSeconds === undefined) return run()
  const pool = await (await import('../workers/pool.js')).workerPool({ file, parameters: set, workers, backend })
  try {
    return await run(pool)
  } finally {
    await pool.close()
  }
}
