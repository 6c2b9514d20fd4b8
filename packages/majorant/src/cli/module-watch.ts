import { flushOutput, printError } from './output.js'

/** Time for a module to finish its own writes once the command is done. */
const GRACE_MS = 500

let release: (() => void) | undefined

/** A user's module shares the process, and can end it before the command is done. This says so. */
export function watchModule(file: string): void {
  let cause = 'The module ended the process before the run was done. Throw an error instead of calling process.exit.'
  const onIdle = (): void => {
    cause = 'The module waits for a promise that never settles. Check that each one is resolved or rejected.'
  }
  const onThrow = (error: unknown): void => {
    if (process.listenerCount('uncaughtException') > 1) return
    cause = `The module threw outside the problem's functions: ${String(error).split('\n')[0]}`
    process.exit()
  }
  const onExit = (): void => {
    printError(`${file}: ${cause}`)
    process.exitCode = 2
  }
  process.on('beforeExit', onIdle).on('uncaughtException', onThrow).on('exit', onExit)
  release = () => {
    process.off('beforeExit', onIdle).off('uncaughtException', onThrow).off('exit', onExit)
    // This fires only if the module has left a timer or a socket open.
    setTimeout(() => flushOutput().then(() => process.exit()), GRACE_MS).unref()
  }
}

/** The command is done, and no module may keep the process alive. Without one, V8 need not be taken down in order. */
export function releaseModule(): void {
  if (release) release()
  else process.once('beforeExit', () => process.exit())
}
