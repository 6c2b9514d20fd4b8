import { InputError } from '@majorant/core'
import type { Caller, CallResult } from '@majorant/costly'
import type { Executor, JobResult } from '@majorant/front'
import { Queue, QueueEvents } from 'bullmq'
import { Connection } from './connection.js'
import { keepBeating, Presence } from './presence.js'
import { type Answer, answerKey, PREFIX, type QueueOptions, queueName, type Task, taskId } from './protocol.js'

export interface QueueExecutor extends Executor, Caller {
  close(): Promise<void>
}

interface Pending {
  readonly task: Task
  readonly signal?: { readonly aborted: boolean }
  /** When it was last put on the queue. */
  sent: number
  resolve(result: JobResult | CallResult): void
  reject(error: Error): void
}

/** A task without an answer for this long is looked for, and sent again if Redis has lost it. */
const OVERDUE_MS = 2000
/** Time for a worker to show itself, before the run says that there is none. */
const PATIENCE_MS = 1000

/** Sends a front's jobs and a costly run's calls to the workers of a Redis queue. Close it when the run is done. */
export function queueExecutor({ url, problem, onNotice: notify = () => {} }: QueueOptions): QueueExecutor {
  const connection = new Connection(url, notify)
  const { redis } = connection
  const presence = new Presence(connection, 'run', problem, notify)
  const name = queueName(problem)
  const defaultJobOptions = { removeOnComplete: true, removeOnFail: true }
  const queue = new Queue<Task>(name, { connection: redis, prefix: PREFIX, defaultJobOptions, skipVersionCheck: true })
  const events = new QueueEvents(name, {
    connection: redis,
    prefix: PREFIX,
    lastEventId: '0-0',
    skipVersionCheck: true,
  })
  const pending = new Map<string, Pending>()
  const unsent: string[] = []
  let count = 0
  let fault: Error | undefined
  let workerSeen = performance.now()
  let isAlone = false

  function settle(id: string, answer: Answer): void {
    const entry = pending.get(id)
    if (!entry || ('dropped' in answer && !(entry.task.kind === 'call' && entry.signal?.aborted))) return
    pending.delete(id)
    if ('dropped' in answer) entry.resolve({ error: 'The call was given up.' })
    else if ('result' in answer) entry.resolve(answer.result)
    else if (answer.thrown.name === 'InputError') entry.reject(new InputError(answer.thrown.message))
    else entry.reject(new Error(`A worker failed: ${answer.thrown.message}`))
  }

  /** A task keeps its id, so that sending one that the queue still has does nothing. */
  async function send(ids: readonly string[]): Promise<void> {
    const jobs = ids.flatMap((jobId) => {
      const entry = pending.get(jobId)
      if (entry) entry.sent = performance.now()
      return entry ? [{ name: entry.task.kind, data: entry.task, opts: { jobId } }] : []
    })
    if (jobs.length > 0) await queue.addBulk(jobs)
  }

  async function beat(): Promise<void> {
    await presence.announce([...pending].filter(([, { signal }]) => signal?.aborted).map(([id]) => id))
    const workers = (await presence.partners()).filter(({ hasEnded }) => !hasEnded)
    const now = performance.now()
    if (workers.length > 0) workerSeen = now
    if (isAlone !== now - workerSeen > PATIENCE_MS) {
      isAlone = !isAlone
      notify(
        isAlone
          ? `No worker at ${connection.address} serves '${problem.name}'. Start one with majorant worker.`
          : 'A worker has joined.',
      )
    }
    const overdue = [...pending].filter(([, { sent }]) => now - sent > OVERDUE_MS).map(([id]) => id)
    const answers = overdue.length > 0 ? await redis.mget(overdue.map(answerKey)) : []
    for (const [k, text] of answers.entries()) if (text !== null) settle(overdue[k], JSON.parse(text))
    const inHand = new Set(workers.flatMap(({ tasks }) => tasks))
    await send(overdue.filter((id) => !inHand.has(id)))
  }

  // The connection tells of its own errors.
  queue.on('error', () => {})
  events.on('error', () => {})
  events.on('completed', ({ jobId, returnvalue }) => settle(jobId, returnvalue as unknown as Answer))
  events.on('failed', ({ jobId }) => {
    const message = 'Every worker that took this point died.'
    settle(
      jobId,
      pending.get(jobId)?.task.kind === 'call'
        ? { result: { error: message } }
        : { thrown: { name: 'Error', message } },
    )
  })
  // After a restart, workers get time to say which tasks they still have in hand.
  redis.on('ready', () => {
    workerSeen = performance.now()
    for (const entry of pending.values()) entry.sent = workerSeen
  })
  connection.refusal.catch((error) => {
    fault = error
    for (const { reject } of pending.values()) reject(error)
  })
  presence.announce([]).catch(() => {})
  const stopBeating = keepBeating(connection, beat)

  function submit(task: Task, signal: Pending['signal']): Promise<JobResult | CallResult> {
    return new Promise((resolve, reject) => {
      if (fault) return reject(fault)
      const id = taskId(presence.id, ++count)
      pending.set(id, { task, signal, sent: performance.now(), resolve, reject })
      // Tasks that come together go in one request.
      if (unsent.push(id) === 1) setImmediate(() => send(unsent.splice(0)).catch(() => {}))
    })
  }
  return {
    backend: problem.backend,
    run: (job, signal) => submit(job, signal) as Promise<JobResult>,
    call: (x, { signal, seconds }) => submit({ kind: 'call', x, seconds }, signal) as Promise<CallResult>,
    close() {
      stopBeating()
      fault ??= new Error('The queue has been closed.')
      const withdraw = () =>
        Promise.all([presence.announce([], true), ...Array.from(pending.keys(), (id) => queue.remove(id))])
      return connection.close(withdraw, () => [events.close(), queue.close()])
    },
  }
}
