import type { FrontProgress } from '@majorant/front'
import { redrawLine } from '../output.js'

const WIDTH = 30

/** A bar on standard error, if that is a terminal. */
export function progressBar(): { show(progress: FrontProgress): void; clear(): void } {
  return {
    show({ fraction, found, solves, seconds }) {
      const bar = '█'.repeat(Math.round(WIDTH * fraction)).padEnd(WIDTH, '░')
      redrawLine(`${bar} ${Math.floor(100 * fraction)}%  ${found} points, ${solves} solves, ${seconds.toFixed(1)} s`)
    },
    clear: () => redrawLine(''),
  }
}
