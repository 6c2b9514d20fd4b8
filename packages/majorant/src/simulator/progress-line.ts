import type { CallProgress } from '@majorant/costly'
import { printNote, redrawLine } from '../cli/output.js'

/** A terminal's line is redrawn. A log gets a new one, and so less often. */
const EVERY_MS = { terminal: 100, log: 10_000 }
/** Failures are shown as they happen, up to this many. The result and the journal keep the rest. */
const MOST_FAILURES_SHOWN = 3

export interface ProgressLine {
  show(progress: CallProgress): void
  note(text: string): void
  clear(): void
}

function timeLeft(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`
}

function describeProgress({ evaluations, failures, found, secondsLeft }: CallProgress, budget?: number): string {
  const calls = `Calls: ${evaluations}${budget === undefined ? '' : ` of ${budget}`}. Failed: ${failures}. Points: ${found}.`
  return secondsLeft === undefined ? calls : `${calls} Time left: ${timeLeft(secondsLeft)}.`
}

/** The progress of a costly run, on standard error. */
export function progressLine(budget?: number): ProgressLine {
  const { isTTY } = process.stderr
  let shownAt = -Infinity
  const draw = isTTY ? redrawLine : printNote
  const note = (text: string): void => {
    redrawLine('')
    printNote(text)
  }
  return {
    show(progress) {
      const { error, failures, evaluations } = progress
      if (error && failures <= MOST_FAILURES_SHOWN) note(`A call failed: ${error}`)
      if (evaluations !== budget && performance.now() - shownAt < EVERY_MS[isTTY ? 'terminal' : 'log']) return
      shownAt = performance.now()
      draw(describeProgress(progress, budget))
    },
    note,
    clear: () => redrawLine(''),
  }
}
