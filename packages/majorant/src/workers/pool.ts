import { resolve } from 'node:path'
import { InputError } from '@majorant/core'
import type { Executor } from '@majorant/front'
import type { BackendName } from '../backends.js'
import type { Task, WorkerData } from './worker.js'

export interface WorkerPoolOptions {
  /** The problem's file or module. Each worker loads it for itself, since functions cannot be sent. */
  readonly file: string
  readonly workers: number
  /** Default `native`. */
  readonly backend?: BackendName
}

export interface WorkerPool extends Executor {
  close(): Promise<void>
}

const MOST_WORKERS = 256
const POLL_EVERY_MS = 20

/** An executor for `front` that runs its jobs on worker threads. Close it when the front is done. */
export async function workerPool({ file, workers, backend = 'native' }: WorkerPoolOptions): Promise<WorkerPool> {
  if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS) {
    throw new InputError(`workers must be a whole number from 1 to the limit of ${MOST_WORKERS}, but is ${workers}.`)
  }
  const { Piscina } = await import('piscina')
  const workerData: WorkerData = { file: resolve(file), backend }
  const filename = new URL('./worker.js', import.meta.url).href
  const pool = new Piscina({ filename, workerData, minThreads: workers, maxThreads: workers, atomics: 'disabled' })
  const failure = (error: unknown): InputError => {
    const { message = String(error) } = (error ?? {}) as Partial<Error>
    const advice = /exited with code/.test(message) ? ' Throw an error instead of calling process.exit.' : ''
    const reason = message.replace(`${workerData.file}:`, '').split('\n')[0].trim().replace(/\.?$/, '.')
    return new InputError(`A worker thread failed: ${reason}${advice}`, { file })
  }
  // A worker that fails between jobs has no promise to reject, so the next job gets its error.
  let fault: InputError | undefined
  pool.on('error', (error) => {
    fault ??= failure(error)
  })
  /** A busy worker hears no messages, so each signal is copied to memory that it shares. */
  const flags = new Map<{ readonly aborted: boolean }, Int32Array>()
  const copySignals = (): void => {
    for (const [signal, flag] of flags) if (signal.aborted) Atomics.store(flag, 0, 1)
  }
  const timer = setInterval(copySignals, POLL_EVERY_MS).unref()
  return {
    backend,
    async run(job, signal) {
      if (fault) throw fault
      if (signal && !flags.has(signal)) flags.set(signal, new Int32Array(new SharedArrayBuffer(4)))
      copySignals()
      return pool.run({ job, stop: signal && flags.get(signal) } satisfies Task).catch((error) => {
        throw failure(error)
      })
    },
    close() {
      clearInterval(timer)
      return pool.destroy()
    },
  }
}
