// What a run and its workers agree on.
import { createHash } from 'node:crypto'
import type { CallResult } from '@majorant/costly'
import type { Job, JobResult } from '@majorant/front'

/** A run and a worker meet only if all of this is the same for both, the name aside. */
export interface QueuedProblem {
  /** For messages. */
  readonly name: string
  /** Text that differs when the problem does, such as a hash of its file. */
  readonly fingerprint: string
  /** Of Majorant. */
  readonly version: string
  /** The one that jobs are solved on. */
  readonly backend?: string
}

export interface QueueOptions {
  /** `redis://HOST:PORT`, or `rediss://` for TLS. It may hold a password, which is never shown. */
  readonly url: string
  readonly problem: QueuedProblem
  /** Told when Redis or the workers are missing or back, and when one is refused. */
  readonly onNotice?: (message: string) => void
}

export interface CallTask {
  readonly kind: 'call'
  readonly x: number[]
  readonly seconds?: number
}

export type Task = Job | CallTask

export type Answer =
  | { readonly result: JobResult | CallResult }
  | { readonly thrown: { readonly name: string; readonly message: string } }
  /** The worker took the run for ended. If it is not, it sends the task again. */
  | { readonly dropped: true }

export const PREFIX = 'majorant'

/** Each problem has a queue of its own, so a worker for another never sees its tasks. */
export function queueName({ fingerprint, version, backend }: QueuedProblem): string {
  return createHash('sha256')
    .update(JSON.stringify([fingerprint, version, backend]))
    .digest('hex')
    .slice(0, 24)
}

/** A worker keeps each answer here too, in case Redis has lost the task that it belongs to. */
export const answerKey = (taskId: string): string => `${PREFIX}:answer:${taskId}`

export const taskId = (run: string, count: number): string => `${run}_${count}`
export const runOf = (id: string): string => id.split('_')[0]

/** How another's problem differs from ours, if it does. */
export function mismatch(ours: QueuedProblem, theirs: QueuedProblem): string | undefined {
  if (theirs.version !== ours.version) return `it has Majorant ${theirs.version}, not ${ours.version}`
  if (theirs.fingerprint !== ours.fingerprint)
    return theirs.name === ours.name
      ? `it has a different copy of '${ours.name}'`
      : `it has the problem '${theirs.name}', not '${ours.name}'`
  return theirs.backend === ours.backend ? undefined : `it has the backend ${theirs.backend}, not ${ours.backend}`
}

/** Whether data is a task of numbers alone. Nothing else from the queue may reach a worker's functions or its command. */
export function isTask(data: unknown): data is Task {
  const isNumeric = (value: unknown): boolean =>
    typeof value === 'object' ? Object.values(value ?? {}).every(isNumeric) : typeof value !== 'string'
  const { kind, ...numbers } = Object(data)
  return ['call', 'evaluate', 'solve'].includes(kind) && isNumeric(numbers)
}
