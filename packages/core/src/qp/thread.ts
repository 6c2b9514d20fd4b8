import type { ShouldStop } from '../api/backend.js'
import type { QpSolution } from '../api/qp-engine.js'
import { every } from '../host.js'

/** What is needed of Node's `Worker`. */
interface Thread {
  postMessage(task: unknown): void
  on(event: 'message' | 'error' | 'exit', listener: (value: unknown) => void): void
  terminate(): Promise<number>
  unref(): void
}

/** A thread, and who waits for its next answer. That is nothing if the thread has ended. */
interface Helper {
  readonly thread: Thread
  answer?: (solution?: QpSolution) => void
}

const POLL_SECONDS = 0.05
/** Not a literal, so that bundlers for the browser leave it alone. */
const THREADS: string = ['node', 'worker_threads'].join(':')
const PROGRAM = `import('${THREADS}').then(async ({ parentPort, workerData: [path, base] }) => {
  const { default: solve } = await import(new URL(path, base).href)
  parentPort.on('message', async (task) => parentPort.postMessage(await solve(task)))
})`

/** By module: the thread that waits for work. */
const idle = new Map<string, Helper>()
const unavailable = new Set<string>()

/**
 * For a solver that cannot be interrupted: calls a module's default export with a copy of `task` on a worker thread, and
 * ends that thread when `shouldStop` says so. It gives nothing where the host has no such threads, as in a browser, or
 * where the module fails on one. The caller then solves the task itself.
 */
export async function solveOnThread(
  module: { readonly path: string; readonly base: string },
  task: unknown,
  shouldStop: ShouldStop,
): Promise<QpSolution | undefined> {
  const key = `${module.base} ${module.path}`
  if (unavailable.has(key)) return undefined
  const waiting = idle.get(key)
  idle.delete(key)
  const helper = waiting ?? (await start(key, [module.path, module.base]))
  if (!helper) return undefined

  let isAnswered = false
  let stopPolling = (): void => {}
  try {
    return await new Promise<QpSolution | undefined>((resolve, reject) => {
      helper.answer = (solution) => {
        if (!solution) unavailable.add(key)
        isAnswered = solution !== undefined
        resolve(solution)
      }
      const poll = async (): Promise<void> => {
        if (await shouldStop()) resolve({ status: 'failed', message: 'it was asked to stop' })
      }
      stopPolling = every(POLL_SECONDS, true, () => poll().catch(reject))
      helper.thread.postMessage(task)
    })
  } finally {
    stopPolling()
    helper.answer = undefined
    if (isAnswered && !idle.has(key)) idle.set(key, helper)
    else void helper.thread.terminate()
  }
}

async function start(key: string, workerData: readonly string[]): Promise<Helper | undefined> {
  try {
    if (!('process' in globalThis)) return undefined
    const { Worker } = await import(/* webpackIgnore: true */ /* @vite-ignore */ THREADS)
    const helper: Helper = { thread: new Worker(PROGRAM, { eval: true, workerData }) }
    helper.thread.on('message', (solution) => helper.answer?.(solution as QpSolution))
    for (const event of ['error', 'exit'] as const) {
      helper.thread.on(event, () => {
        if (idle.get(key) === helper) idle.delete(key)
        helper.answer?.()
      })
    }
    // The polling keeps the process alive while there is work.
    helper.thread.unref()
    return helper
  } catch {
    unavailable.add(key)
    return undefined
  }
}
