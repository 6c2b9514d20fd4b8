import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Worker } from 'node:worker_threads'
import { InputError } from '@majorant/core'
import type { Caller } from '@majorant/costly'
import type { Executor } from '@majorant/front'
import type { BackendName } from '../backends.js'
import { directoryOf, type LoadOptions } from '../load.js'
import { callOnThread } from '../simulator/thread-calls.js'
import type { Task, WorkerData } from './worker.js'

export interface WorkerPoolOptions extends LoadOptions {
  /** The problem's file or module. Each worker loads it for itself, since functions cannot be sent. */
  readonly file: string
  readonly workers: number
  /** Default `native`. */
  readonly backend?: BackendName
}

export interface WorkerPool extends Executor, Partial<Caller> {
  close(): Promise<void>
}

const MOST_WORKERS = 256
const POLL_EVERY_MS = 20
/** How long closing waits for a worker that is still in a job. */
const GRACE_MS = 2000

const sharedFlag = (): Int32Array => new Int32Array(new SharedArrayBuffer(4))

/** An executor for `front` that runs its jobs on worker threads. Close it when the front is done. */
export async function workerPool(options: WorkerPoolOptions): Promise<WorkerPool> {
  const { file, parameters, workers, backend = 'native' } = options
  if (!Number.isInteger(workers) || workers < 1 || workers > MOST_WORKERS) {
    throw new InputError(`workers must be a whole number from 1 to the limit of ${MOST_WORKERS}, but is ${workers}.`)
  }
  const { Piscina } = await import('piscina')
  const directory = directoryOf(file)
  const closing = sharedFlag()
  const workerData: WorkerData = {
    file: resolve(directory, file),
    parameters,
    backend,
    argv: process.argv,
    directory,
    closing,
  }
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
  let running = 0
  let closed: Promise<void> | undefined
  async function close(): Promise<void> {
    clearInterval(timer)
    const finished = Promise.all(pool.threads.map(hasClosed))
    Atomics.store(closing, 0, 1)
    Atomics.notify(closing, 0)
    await (running > 0 ? Promise.race([finished, sleep(GRACE_MS, 0, { ref: false })]) : finished)
    await pool.destroy()
  }
  return {
    backend,
    async run(job, signal) {
      if (fault) throw fault
      if (signal && !flags.has(signal)) flags.set(signal, sharedFlag())
      copySignals()
      running++
      try {
        return await pool.run({ job, stop: signal && flags.get(signal) } satisfies Task)
      } catch (error) {
        throw failure(error)
      } finally {
        running--
      }
    },
    concurrency: workers,
    call: (x, limits) => callOnThread(pool, x, limits).catch((error) => Promise.reject(failure(error))),
    close() {
      closed ??= close()
      return closed
    },
  }
}

function hasClosed(thread: Worker): Promise<unknown> {
  thread.ref()
  return new Promise((done) => thread.on('exit', done).on('message', (message) => message === 'closed' && done(0)))
}
