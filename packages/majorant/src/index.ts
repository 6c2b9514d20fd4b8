export * from './browser.js'
export { type LoadOptions, loadProblem } from './load.js'
export { type WorkerPool, type WorkerPoolOptions, workerPool } from './workers/pool.js'
