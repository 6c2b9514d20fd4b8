import type { Executor } from '@majorant/front'
import type { BackendName } from '../backends.js'

export interface ThreadFlags {
  readonly workers?: number
  readonly backend?: BackendName
}

/** Runs with a pool of threads that have loaded the file, or with none for one worker. */
export async function withThreads<T>(
  file: string,
  { workers = 1, backend }: ThreadFlags,
  run: (executor?: Executor) => Promise<T>,
): Promise<T> {
  if (workers === 1) return run()
  const pool = await (await import('../workers/pool.js')).workerPool({ file, workers, backend })
  try {
    return await run(pool)
  } finally {
    await pool.close()
  }
}
