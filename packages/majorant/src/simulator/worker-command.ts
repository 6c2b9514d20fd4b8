import { InputError } from '@majorant/core'
import { type Caller, localCaller } from '@majorant/costly'
import { type BackendName, backendOf } from '../backends.js'
import { type InputFlags, inFile, loadInputs } from '../cli/inputs.js'
import { interruptSignal } from '../cli/interrupts.js'
import { printNote } from '../cli/output.js'
import { realPath } from '../cli/output-files.js'
import { workerPool } from '../workers/pool.js'
import { commandSimulator } from './command.js'
import { importQueue, queuedProblem } from './queued-problem.js'
import { hasOutputs } from './route.js'

interface WorkerFlags extends Pick<InputFlags, 'set'> {
  readonly queue: string
  readonly simulator?: string
  readonly workers?: number
  readonly backend?: BackendName
}

/** Serves a problem until it is told to stop. A simulator runs in processes of its own, and all else on threads. */
export async function workerCommand(file: string, flags: WorkerFlags): Promise<void> {
  const { queue: url, simulator: command, workers = 1, backend } = flags
  await backendOf(backend)
  const { queueWorker } = await importQueue()
  const { problem } = await loadInputs(file, flags)
  if (command === undefined && hasOutputs(problem))
    throw new InputError('This problem has outputs, so its worker needs --simulator COMMAND.', { file })
  const simulator = command === undefined ? undefined : commandSimulator(command, { cwd: realPath('.') })
  const caller = simulator && (await inFile(file, () => localCaller(problem, { simulator })))
  const identity = await inFile(file, () => queuedProblem(file, problem, backend))
  const pool = caller ? undefined : await workerPool({ file, parameters: flags.set, workers, backend })
  try {
    const executor = { ...pool, call: showingFailures((caller ?? pool) as Caller) }
    const worker = queueWorker({ url, problem: identity, executor, concurrency: workers, onNotice: printNote })
    printNote(
      `Serving '${identity.name}', ${workers} at a time. Ctrl-C stops after the work in hand, and a second at once.`,
    )
    const stopped = new Promise((resolve) => interruptSignal().addEventListener('abort', resolve))
    await Promise.race([stopped, worker.failure]).finally(() => worker.close())
  } finally {
    await pool?.close()
  }
}

function showingFailures(caller: Caller): Caller['call'] {
  return async (x, limits) => {
    const result = await caller.call(x, limits)
    if ('error' in result && !limits.signal.aborted) printNote(`A call failed: ${result.error}`)
    return result
  }
}
