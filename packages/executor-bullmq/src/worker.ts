import { setTimeout as sleep } from 'node:timers/promises'
import type { Caller } from '@majorant/costly'
import type { Executor } from '@majorant/front'
import { Worker } from 'bullmq'
import { Connection } from './connection.js'
import { BEAT_MS, keepBeating, type Member, Presence } from './presence.js'
import { type Answer, answerKey, isTask, PREFIX, type QueueOptions, queueName, runOf, type Task } from './protocol.js'

export interface QueueWorkerOptions extends QueueOptions {
  /** Does the work. It must leave this thread free, or the queue takes the worker for dead and runs its tasks twice. */
  readonly executor: Partial<Executor & Caller>
  /** How many tasks to take at once. */
  readonly concurrency: number
}

export interface QueueWorker {
  /** Rejects if the worker cannot go on, as with a wrong password. It never resolves. */
  readonly failure: Promise<never>
  /** Finishes the tasks in hand, and takes no more. */
  close(): Promise<void>
}

/** A dead worker's tasks go to another within 5 s. A task that has outlived `maxStalledCount` workers has failed. */
const RECOVERY = { lockDuration: 4000, stalledInterval: 1000, maxStalledCount: 10, runRetryDelay: 500, drainDelay: 1 }
/** A run that Redis does not know for this long has ended. After a restart, a living one is back well before. */
const ABSENCE_MS = 10_000
const ANSWER_LIFE_MS = 600_000

/** Serves one problem's tasks from a Redis queue, for any number of runs. */
export function queueWorker(options: QueueWorkerOptions): QueueWorker {
  const { url, problem, executor, concurrency, onNotice: notify = () => {} } = options
  const connection = new Connection(url, notify)
  const { redis } = connection
  const presence = new Presence(connection, 'worker', problem, notify)
  const inHand = new Map<string, { answer: Promise<Answer>; controller: AbortController }>()
  /** For each run with a task here: for how many beats it has been missing. */
  const absences = new Map<string, number>()
  let runs = new Map<string, Member>()

  const hasEnded = (run: string): boolean => runs.get(run)?.hasEnded || (absences.get(run) ?? 0) * BEAT_MS > ABSENCE_MS
  const isStopped = (id: string): boolean => hasEnded(runOf(id)) || !!runs.get(runOf(id))?.tasks.includes(id)

  async function readRuns(): Promise<void> {
    runs = new Map((await presence.partners()).map((run) => [run.id, run]))
    for (const run of runs.keys()) absences.delete(run)
  }

  async function beat(): Promise<void> {
    await presence.announce([...inHand.keys()])
    await readRuns()
    for (const run of new Set(Array.from(inHand.keys(), runOf)))
      if (!runs.has(run)) absences.set(run, (absences.get(run) ?? 0) + 1)
    for (const [id, { controller }] of inHand) if (isStopped(id)) controller.abort()
  }

  async function work(task: Task, signal: AbortSignal): Promise<Answer> {
    try {
      const result = await (task.kind === 'call'
        ? executor.call?.(task.x, { signal, seconds: task.seconds })
        : executor.run?.(task, signal))
      if (!result) throw new Error(`This worker takes no ${task.kind} tasks.`)
      // A job that is stopped hands in what it has, but a call that is stopped has not failed.
      return task.kind === 'call' && signal.aborted ? { dropped: true } : { result }
    } catch (error) {
      const { name = 'Error', message = String(error) } = Object(error)
      return { thrown: { name, message } }
    }
  }

  async function answer(id: string, data: unknown, controller: AbortController): Promise<Answer> {
    if (!isTask(data)) return { thrown: { name: 'InputError', message: 'A worker takes only numbers from the queue.' } }
    const earlier = await redis.get(answerKey(id))
    if (earlier !== null) return JSON.parse(earlier)
    if (!runs.has(runOf(id))) await readRuns()
    // A task that a killed run left behind is not worth starting.
    while (!runs.has(runOf(id)) && !hasEnded(runOf(id))) await sleep(BEAT_MS)
    if (hasEnded(runOf(id)) || (data.kind === 'call' && isStopped(id))) return { dropped: true }
    if (isStopped(id)) controller.abort()
    const reply = await work(data, controller.signal)
    if (!('dropped' in reply)) await redis.set(answerKey(id), JSON.stringify(reply), 'PX', ANSWER_LIFE_MS)
    return reply
  }

  function take({ id = '', data }: { id?: string; data: unknown }): Promise<Answer> {
    const controller = new AbortController()
    const held = inHand.get(id) ?? { controller, answer: answer(id, data, controller).finally(() => inHand.delete(id)) }
    inHand.set(id, held)
    return held.answer
  }

  const settings = { connection: redis, prefix: PREFIX, concurrency, skipVersionCheck: true, ...RECOVERY }
  const worker = new Worker(queueName(problem), take, settings)
  // The connection tells of its own errors, and a run sends a task again whose lock was lost.
  worker.on('error', () => {})
  const stopBeating = keepBeating(connection, beat)
  return {
    failure: connection.refusal,
    async close() {
      worker.pause(true).catch(() => {})
      while (inHand.size > 0 && connection.isReady) await sleep(BEAT_MS / 4)
      stopBeating()
      for (const { controller } of inHand.values()) controller.abort()
      await connection.close(
        () => presence.announce([], true),
        () => [worker.close(!connection.isReady)],
      )
    },
  }
}
