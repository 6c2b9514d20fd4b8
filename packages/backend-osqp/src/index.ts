import type { Backend } from '@majorant/core'
import { sequentialQp } from '@majorant/core/plugin'
import { type OsqpOptions, osqpEngine } from './engine.js'

export { type OsqpOptions, osqpEngine }

/** Solves subproblems by a sequence of QPs on our implementation of the OSQP algorithm. */
export function osqp(settings?: OsqpOptions): Backend {
  return sequentialQp(osqpEngine(settings))
}
