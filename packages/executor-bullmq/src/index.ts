export { type QueueExecutor, queueExecutor } from './executor.js'
export type { QueuedProblem, QueueOptions } from './protocol.js'
export { type QueueWorker, type QueueWorkerOptions, queueWorker } from './worker.js'
