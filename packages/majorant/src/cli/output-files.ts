import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { InputError } from '@majorant/core'
import { printNote } from './output.js'

/** Names on the command line are relative to this, wherever a user's module moves the process. */
const HOME = process.cwd()

export function realPath(file: string): string {
  const path = resolve(HOME, file)
  return existsSync(path) ? realpathSync(path) : path
}

/** Refuses, before any work, an output that could not be written or that would replace an input or another output. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly (string | undefined)[]): void {
  const taken = new Set(inputs.filter((file) => file !== undefined).map(realPath))
  for (const file of outputs.filter((output) => output !== undefined)) {
    const path = realPath(file)
    if (taken.has(path))
      throw new InputError('Writing this would replace another file of this run. Choose another name.', { file })
    if (/[/\\]$/.test(file) || (existsSync(path) && !statSync(path).isFile()))
      throw new InputError('This is not an ordinary file. Give the name of a file to write.', { file })
    taken.add(path)
    let folder = dirname(path)
    while (!existsSync(folder)) folder = dirname(folder)
    try {
      accessSync(join(folder, '.', '/'), constants.W_OK)
    } catch {
      throw new InputError('This cannot be written. Choose a folder that you may write to.', { file })
    }
  }
}

/** Writes beside the file and renames, so that a reader sees the old contents or the new and never a part. */
export function replaceFile(file: string, contents: string, what: string): void {
  const target = realPath(file)
  const draft = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`)
  try {
    mkdirSync(dirname(target), { recursive: true })
    writeFileSync(draft, contents, { flush: true, mode: existsSync(target) ? statSync(target).mode : undefined })
    renameSync(draft, target)
  } catch (error) {
    rmSync(draft, { force: true })
    throw new InputError(
      `It could not be written (${(error as NodeJS.ErrnoException).code}). Check the folder and the free space.`,
      { file },
    )
  }
  printNote(`${what}: ${target}`)
}

/** The file's name with a tag before its extension, and a number too if that is taken. */
export function freeName(file: string, tag: string): string {
  for (let count = 1; ; count++) {
    const name = file.replace(/(\.\w+)?$/, `.${tag}${count > 1 ? count : ''}$1`)
    if (!existsSync(realPath(name))) return name
  }
}
