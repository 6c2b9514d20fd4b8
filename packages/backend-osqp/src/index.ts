import type { Backend } from '@majorant/core'
import { sequentialQp } from '@majorant/core/plugin'
import { type OsqpSettings, osqpEngine } from './engine.js'

export { type OsqpSettings, osqpEngine }

/** Solves subproblems by a sequence of QPs on our implementation of the OSQP algorithm. */
export function osqp(settings?: OsqpSettings): Backend {
  return sequentialQp(osqpEngine(settings))
}
