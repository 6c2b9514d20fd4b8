import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { parseArgs } from 'node:util'

/** Reads `RUNNER FOLDER [NAME ...] [--backend B]` and the folder's answers.json. Names pick some of the problems. */
export async function openFolder(extraOptions = {}) {
  const { values: options, positionals } = parseArgs({
    allowPositionals: true,
    options: { backend: { type: 'string', default: 'native' }, ...extraOptions },
  })
  const [folder, ...names] = positionals
  if (!folder) {
    console.error('Give the folder of problems as the first argument.')
    process.exit(2)
  }
  const answers = Object.entries(JSON.parse(await readFile(join(folder, 'answers.json'), 'utf8')))
  return { folder, options, answers: answers.filter(([name]) => names.length === 0 || names.includes(name)) }
}

/** Prints one line of a runner's verdict, and makes the process fail on a miss. */
export function verdict(isMet, text) {
  console.log(`${isMet ? 'ok  ' : 'MISS'} ${text}`)
  if (!isMet) process.exitCode = 1
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}
