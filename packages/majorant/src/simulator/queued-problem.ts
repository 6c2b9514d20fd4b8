// Kept apart from queue.ts, whose types are public and must not name the optional package.
import { readFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import type { Problem } from '@majorant/core'
import type { QueuedProblem } from '@majorant/executor-bullmq'
import type { BackendName } from '../backends.js'
import { directoryOf, isModule } from '../load.js'
import { importOptional } from '../optional.js'
import { fingerprintOf } from './journal.js'
import { hasOutputs } from './route.js'

export function importQueue(): Promise<typeof import('@majorant/executor-bullmq')> {
  return importOptional('@majorant/executor-bullmq', 'A queue', () => import('@majorant/executor-bullmq'))
}

/** A module's functions may rest on anything in its text. Line ends differ from one checkout to another. */
export function moduleSource(file: string): string {
  return isModule(file) ? readFileSync(resolve(directoryOf(file), file), 'utf8').replaceAll('\r\n', '\n') : ''
}

export async function queuedProblem(
  file: string,
  problem: Problem,
  backend: BackendName = 'native',
): Promise<QueuedProblem> {
  const { problemSignature } = await import('@majorant/costly/internal')
  // The command's bundle lies as deep in the package as this module does.
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))
  return {
    name: problem.name ?? basename(file),
    fingerprint: fingerprintOf((await problemSignature(problem)).content, moduleSource(file)),
    version,
    // A simulator's workers solve nothing.
    backend: hasOutputs(problem) ? undefined : backend,
  }
}
