import type { Backend } from '@majorant/core'
import { sequentialQp } from '@majorant/core/plugin'
import { type HighsOptions, highsEngine } from './engine.js'

export { type HighsOptions, highsEngine }

/** Solves subproblems by a sequence of QPs on HiGHS, which is loaded once, on first use. */
export function highs(options?: HighsOptions): Backend {
  return sequentialQp(highsEngine(options))
}
