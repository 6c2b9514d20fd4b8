import { MessageChannel, type MessagePort } from 'node:worker_threads'
import type { CallLimits, CallResult } from '@majorant/costly'
import type { Piscina } from 'piscina'

export interface CallTask {
  readonly x: number[]
  readonly seconds?: number
  /** The thread posts here as the call begins, so that loading the problem does not count toward its time. */
  readonly port: MessagePort
}

/** A thread ends a call that waits by itself. One that computes on past this grace is ended with the thread. */
const GRACE_SECONDS = 0.25
/** The longest wait that a timer can count. */
const LONGEST_SECONDS = 2e6

export async function callOnThread(
  pool: Piscina,
  x: number[],
  { signal, seconds = Infinity }: CallLimits,
): Promise<CallResult> {
  const { port1, port2: port } = new MessageChannel()
  const controller = new AbortController()
  const endThread = (): void => controller.abort()
  let timer: NodeJS.Timeout | undefined
  port1.once('message', () => {
    if (seconds < LONGEST_SECONDS) timer = setTimeout(endThread, (seconds + GRACE_SECONDS) * 1000)
  })
  signal.addEventListener('abort', endThread)
  try {
    const task: CallTask = { x, seconds: seconds < Infinity ? seconds : undefined, port }
    return await pool.run(task, { name: 'call', transferList: [port] as never, signal: controller.signal })
  } catch (error) {
    if (controller.signal.aborted) return { error: `The call was ended at its limit of ${seconds} seconds.` }
    throw error
  } finally {
    clearTimeout(timer)
    port1.close()
    signal.removeEventListener('abort', endThread)
  }
}
