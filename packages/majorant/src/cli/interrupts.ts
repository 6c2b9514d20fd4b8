import { copyOutput } from './output.js'

export interface Signal {
  readonly aborted: boolean
}

/** The first Ctrl-C asks the run to stop and keep what it has. A second one ends the process as usual. */
export function interruptSignal(onFirst?: () => void): Signal {
  const signal = { aborted: false }
  // The listener stays after the first, or a second one that arrived during the same computation would be lost.
  const listener = (): void => {
    if (signal.aborted) {
      process.removeAllListeners('SIGINT')
      process.kill(process.pid, 'SIGINT')
    }
    signal.aborted = true
    onFirst?.()
  }
  process.on('SIGINT', listener)
  return signal
}

/**
 * A thread hears no Ctrl-C while another engine solves a QP, which can take minutes. So the command starts again on a
 * second thread, which calls `run`, and this one only listens.
 */
export async function onOwnThread(run: (signal: () => Signal) => Promise<void>): Promise<void> {
  const { Worker, workerData } = await import('node:worker_threads')
  const shared: Int32Array | undefined = workerData?.interrupted
  if (shared) {
    return run(() => ({
      get aborted() {
        return Atomics.load(shared, 0) === 1
      },
    }))
  }
  const interrupted = new Int32Array(new SharedArrayBuffer(4))
  interruptSignal(() => Atomics.store(interrupted, 0, 1))
  const thread = new Worker(new URL('../bin.js', import.meta.url), {
    argv: process.argv.slice(2),
    workerData: { interrupted },
    stdout: true,
  })
  thread.stdout.on('data', copyOutput)
  process.exitCode = await new Promise<number>((resolve, reject) => thread.on('exit', resolve).on('error', reject))
}
