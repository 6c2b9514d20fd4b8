// What the runners share: their arguments, the choice of problems, and the lines of their verdicts.
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { parseArgs } from 'node:util'

/**
 * Reads `RUNNER FOLDER [NAME ...] [--backend B]` and the folder's answers, as [name, answer] pairs. `wordsOf` gives
 * the words that pick a problem, and `isWhole` says that all were picked.
 */
export async function openFolder(extraOptions = {}, { file = 'answers.json', notProblems = [], wordsOf } = {}) {
  const { options, folder, names } = readArguments(extraOptions)
  const text = await readFile(join(folder, file), 'utf8').catch((error) => refuse(error.message))
  const all = Object.entries(JSON.parse(text)).filter(([name]) => !notProblems.includes(name))
  const answers = pick(all, names, wordsOf)
  return { folder, options, answers, isWhole: answers.length === all.length }
}

function readArguments(extraOptions) {
  try {
    const options = { backend: { type: 'string', default: 'native' }, ...extraOptions }
    const { values, positionals } = parseArgs({ allowPositionals: true, options })
    const [folder, ...names] = positionals
    return { options: values, folder: folder ?? refuse('Give the folder of problems as the first argument.'), names }
  } catch (error) {
    refuse(error.message)
  }
}

/** The entries that the names pick, or all if there are no names. A name that picks nothing ends the run. */
export function pick(entries, names, wordsOf = (name) => [name]) {
  const known = new Set(entries.flatMap((entry) => wordsOf(...entry)))
  const unknown = names.find((name) => !known.has(name))
  if (unknown !== undefined) refuse(`There is no problem '${unknown}'. Choose from: ${[...known].join(', ')}.`)
  const isPicked = (entry) => names.length === 0 || wordsOf(...entry).some((word) => names.includes(word))
  return nonEmpty(entries.filter(isPicked))
}

/** A run of nothing must not pass. */
export function nonEmpty(problems) {
  return problems.length > 0 ? problems : refuse('No problem is left to run. Check the folder, names and options.')
}

/** The value of an option that counts something. */
export function wholeNumber(options, name, least = 1) {
  const number = /^\d+$/.test(options[name]) ? Number(options[name]) : Number.NaN
  return number >= least ? number : refuse(`--${name} needs a whole number of at least ${least}.`)
}

export function refuse(message) {
  console.error(message)
  process.exit(2)
}

/** Prints one line of a runner's verdict, and makes the process fail on a miss. */
export function verdict(isMet, text) {
  console.log(`${isMet ? 'ok  ' : 'MISS'} ${text}`)
  if (!isMet) process.exitCode = 1
}

/** A function that gives the CPU seconds of all this process's threads from now on. */
export function cpuStopwatch() {
  const before = process.cpuUsage()
  return () => {
    const { user, system } = process.cpuUsage(before)
    return (user + system) / 1e6
  }
}

/** The task's `result` or its `error`, and its `cpuSeconds`. */
export async function attempt(task) {
  const used = cpuStopwatch()
  try {
    return { result: await task(), cpuSeconds: used() }
  } catch (error) {
    return { error, cpuSeconds: used() }
  }
}

/** Relative to the known value, or absolute where that is 0. */
export const isNear = (value, known, within) => Math.abs(value - known) <= within * (Math.abs(known) || 1)

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}
