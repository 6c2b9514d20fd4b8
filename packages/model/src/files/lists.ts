import { Fault, quote } from '../fault.js'

const ONE_NUMBER = /^[-+]?(\d+,\d+|\d{1,3}(,\d{3})+(\.\d*)?)([eE][-+]?\d+)?$/

/** Refuses a list in brackets whose commas may stand within its numbers, as in [1,000, 2,500] or [0,5, 1,5]. */
export function requirePlainCommas(list: string, at: number): void {
  if (!/\d,\d/.test(list)) return
  const padded = /(?<![\w.])\d+,0\d+/.exec(list)
  if (padded) refuse(padded[0], at + padded.index)
  // Some commas have a space after them and some do not. That is harmless if a run of the latter is no one number.
  if (!/, +[^\s#]/.test(list)) return
  let first: RegExpMatchArray | undefined
  for (const run of list.matchAll(/[-+\w.]+(,[-+\w.]+)+/g)) {
    if (!ONE_NUMBER.test(run[0])) return
    first ??= run
  }
  if (first) refuse(first[0], at + (first.index ?? 0))
}

function refuse(text: string, at: number): never {
  throw new Fault(
    `${quote(text)} may be one number or several. Write a number as 1000 or 0.5, and put a space after each comma between numbers.`,
    at,
  )
}
