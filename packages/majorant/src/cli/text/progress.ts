import type { FrontProgress } from '@majorant/front'

const WIDTH = 30

/** A bar on standard error, if that is a terminal. */
export function progressBar(): { show(progress: FrontProgress): void; clear(): void } {
  const draw = (text: string): void => {
    if (process.stderr.isTTY) process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`)
  }
  return {
    show({ fraction, found, solves, seconds }) {
      const bar = '█'.repeat(Math.round(WIDTH * fraction)).padEnd(WIDTH, '░')
      draw(`${bar} ${Math.floor(100 * fraction)}%  ${found} points, ${solves} solves, ${seconds.toFixed(1)} s`)
    },
    clear: () => draw(''),
  }
}
