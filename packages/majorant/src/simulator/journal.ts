import { createHash } from 'node:crypto'
import { appendFileSync, closeSync, fdatasync, ftruncateSync, mkdirSync, openSync, readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { InputError } from '@majorant/core'
import type { Journal, JournalEntry, ProblemSignature } from '@majorant/costly'

/** A journal's first line. */
interface Header {
  readonly majorantJournal: number
  readonly problem?: string
  readonly fingerprint: string
  readonly variables: string[]
  readonly outputs: string[]
}

const FORMAT = 1
const OPENING = '{"majorantJournal":'

export function fingerprintOf(...parts: (string | Uint8Array)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex')
}

/**
 * A journal in a file, with a line of JSON for each call. `source` is any text that must also be the same for a later
 * run to use it, such as the code or data behind a function.
 */
export function fileJournal(file: string, { source = '' }: { readonly source?: string } = {}): Journal {
  if (typeof file !== 'string' || file === '') throw new InputError('fileJournal needs the name of a file.')
  const path = resolve(file)
  let descriptor: number | undefined
  let flushed: Promise<unknown> = Promise.resolve()
  let isDirty = false

  function onDisk<T>(act: () => T): T {
    try {
      return act()
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      throw new InputError(`The journal could not be written (${code}). Check the folder and the free space.`, { file })
    }
  }

  /** A line that is written survives the process. To survive the machine it is flushed too, in the background. */
  function write(value: object): void {
    const open = descriptor
    if (open === undefined) return
    onDisk(() => appendFileSync(open, `${JSON.stringify(value)}\n`))
    if (isDirty) return
    isDirty = true
    flushed = flushed.then(() => {
      isDirty = false
      return new Promise((done) => fdatasync(open, done))
    })
  }

  return {
    open(signature) {
      const { name, variables, outputs, content } = signature
      const header = {
        majorantJournal: FORMAT,
        problem: name,
        fingerprint: fingerprintOf(content, source),
        variables,
        outputs,
      }
      const open = onDisk(() => {
        mkdirSync(dirname(path), { recursive: true })
        return openSync(path, 'a+')
      })
      try {
        const bytes = readFileSync(open)
        const { entries, hasHeader, isTorn } = readJournal(bytes.toString(), header, signature, file)
        descriptor = open
        if (isTorn)
          onDisk(() =>
            ftruncateSync(open, hasHeader ? Math.max(bytes.lastIndexOf('\n'), bytes.lastIndexOf('\r')) + 1 : 0),
          )
        else if (hasHeader && bytes.at(-1) !== 0x0a) onDisk(() => appendFileSync(open, '\n'))
        if (!hasHeader) write(header)
        return entries
      } catch (error) {
        closeSync(open)
        throw error
      }
    },
    append: write,
    async close() {
      const open = descriptor
      descriptor = undefined
      await flushed
      if (open !== undefined) closeSync(open)
    },
  }
}

/** A last line that was cut short is no fault. Any other damage is, since a call would be lost in silence. */
function readJournal(text: string, expected: Header, { variables }: ProblemSignature, file: string) {
  const lines = text.replace(/^\uFEFF/, '').split(/\r\n?|\n/)
  const values = lines.map(parsed)
  const isTorn = values.at(-1) === undefined && lines.at(-1) !== ''
  if (lines.length === 1 && values[0] === undefined && (OPENING.startsWith(lines[0]) || lines[0].startsWith(OPENING)))
    return { entries: [], hasHeader: false, isTorn }
  requireSameProblem(values[0] as Header | undefined, expected, file)
  const entries: JournalEntry[] = []
  for (let k = 1; k < lines.length - (isTorn ? 1 : 0); k++) {
    const value = values[k]
    if (isEntry(value, variables.length)) entries.push(value)
    else if (lines[k].trim() !== '')
      throw new InputError('This line of the journal is damaged. Delete it, and its call is made again.', {
        file,
        line: k + 1,
      })
  }
  return { entries, hasHeader: true, isTorn }
}

function requireSameProblem(found: Header | undefined, expected: Header, file: string): void {
  const refuse = (reason: string): never => {
    throw new InputError(`${reason} It is left as it is. Give the journal another name.`, { file })
  }
  if (typeof found?.majorantJournal !== 'number') refuse('This file is no journal of calls.')
  else if (found.majorantJournal !== FORMAT) refuse('A later release of Majorant wrote this journal.')
  else if (found.fingerprint !== expected.fingerprint) {
    const name = found.problem && found.problem !== expected.problem ? `, '${found.problem}'` : ''
    const differing = (['variables', 'outputs'] as const).find((key) => String(found[key]) !== String(expected[key]))
    refuse(`This journal is of another problem${name}: its ${differing ?? 'bounds, formulas or functions'} differ.`)
  }
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line)
  } catch {
    return undefined
  }
}

function isEntry(value: unknown, size: number): value is JournalEntry {
  const { x, outputs, error } = Object(value)
  const isNumbers = (list: unknown): list is number[] => Array.isArray(list) && list.every(Number.isFinite)
  const hasOutputs = error === undefined && Array.isArray(outputs) && isNumbers(outputs.flat())
  return isNumbers(x) && x.length === size && (hasOutputs || (typeof error === 'string' && outputs === undefined))
}
