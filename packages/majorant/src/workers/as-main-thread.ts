// What a user's module finds on the main thread, and would not on a worker's.
import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'

const CANNOT_MOVE =
  'Threads share one working directory, so process.chdir works only while the module loads. Use absolute paths, or the cwd option of spawn.'

/**
 * Loads a module as the main thread did, from `directory`. Its `chdir` is only followed, since the main thread's copy
 * of the module has already moved the whole process.
 */
export async function loadAsMainThread<T>(argv: string[], directory: string, load: () => Promise<T>): Promise<T> {
  process.argv = argv
  const { cwd } = process
  let current = directory
  process.cwd = () => current
  process.chdir = (to) => {
    current = realpathSync(resolve(current, to))
  }
  const loaded = await load()
  process.cwd = cwd
  process.chdir = (to) => {
    if (realpathSync(resolve(to)) !== cwd()) throw new Error(CANNOT_MOVE)
  }
  if (current !== cwd()) throw new Error('The module calls process.chdir, so load it with loadProblem before the pool.')
  return loaded
}

/** Runs the exit handlers and sends the last output, both of which ending a thread from outside would drop. */
export async function finishAsMainThread(): Promise<void> {
  try {
    process.emit('exit', 0)
  } finally {
    for (const stream of [process.stdout, process.stderr]) await new Promise((done) => stream.write('', done))
  }
}
