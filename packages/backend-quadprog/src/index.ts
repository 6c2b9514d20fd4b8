import type { Backend } from '@majorant/core'
import { sequentialQp } from '@majorant/core/plugin'
import { quadprogEngine } from './engine.js'

export { quadprogEngine }

/** Solves subproblems by a sequence of QPs on the Goldfarb-Idnani method of the `quadprog` package. */
export function quadprog(): Backend {
  return sequentialQp(quadprogEngine())
}
