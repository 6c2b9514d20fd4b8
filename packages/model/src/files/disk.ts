import { readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import { InputError } from '@majorant/core'
import { didYouMean } from '@majorant/core/internal'
import { LIMITS, refusal } from '../limits.js'

/** A file's bytes. A file that is missing, unreadable or too large is an `InputError`. */
export function readInput(file: string): Uint8Array {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file })
  }
  try {
    const stats = statSync(file)
    if (!stats.isFile())
      refuse(
        stats.isDirectory()
          ? 'This is a folder. Name a file in it.'
          : 'This is not an ordinary file. Save its contents to one.',
      )
    if (stats.size > LIMITS.fileBytes) refuse(refusal('fileBytes'))
    return readFileSync(file)
  } catch (error) {
    if (error instanceof InputError) throw error
    const { code } = error as NodeJS.ErrnoException
    if (code !== 'ENOENT') return refuse(`The file cannot be read (${code}). Check its path and permissions.`)
    return refuse(
      `There is no such file.${didYouMean(basename(file), neighboursOf(file)) || ' Check its name and folder.'}`,
    )
  }
}

function neighboursOf(file: string): string[] {
  try {
    return readdirSync(dirname(file))
  } catch {
    return []
  }
}
