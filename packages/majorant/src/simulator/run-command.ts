import { launch } from './launchers.js'
import { type Invocation, type Process, startProcess } from './process.js'

/** How much of a failed call's standard error is kept, from its end. */
const MOST_ERROR_LETTERS = 2000
/** After the command has ended, children that hold its output open get this long. */
const LINGER_MS = 1000

/** Runs one call. The point goes to standard input alone, so nothing of it can become part of the command. */
export async function runCommand(
  command: string,
  cwd: string,
  x: unknown,
  signal: AbortSignal,
): Promise<Record<string, number>> {
  signal.throwIfAborted()
  let [lastLine, errors] = ['', '']
  const invocation: Invocation = {
    command,
    cwd,
    input: `${JSON.stringify(x)}\n`,
    onOutput(line) {
      lastLine = line.trim() || lastLine
    },
    onError(line) {
      errors = `${errors}\n${line}`.slice(-MOST_ERROR_LETTERS)
    },
  }
  const fault = await finish((await launch(invocation)) ?? (await startProcess(invocation)), signal)
  const outputs = fault === undefined ? objectIn(lastLine) : undefined
  if (outputs) return outputs
  const printed = lastLine
    ? `The last line of its output is no JSON object: ${lastLine.slice(0, 200)}`
    : 'The command printed nothing.'
  throw new Error(
    [fault ?? printed, ...(errors.trim() ? [`Its standard error:${errors.replace(/^\n?/, '\n')}`] : [])].join(' '),
  )
}

/** Waits for a command and its output, or kills it at the signal. Gives the reason if it has failed. */
async function finish({ ended, outputRead, kill, release }: Process, signal: AbortSignal): Promise<string | undefined> {
  let isOver = false
  let hangUp = (): void => {}
  const cutOff = new Promise<void>((resolve) => {
    hangUp = () => {
      if (!isOver) kill()
      resolve()
    }
  })
  signal.addEventListener('abort', hangUp)
  if (signal.aborted) hangUp()
  const fault = await Promise.race([ended, cutOff])
  // Output that is already in the pipe gets its turn first, however long this thread has been busy.
  const linger = setTimeout(() => setImmediate(hangUp), LINGER_MS)
  await Promise.race([outputRead, cutOff])
  isOver = true
  clearTimeout(linger)
  signal.removeEventListener('abort', hangUp)
  release()
  return signal.aborted ? 'The command was killed.' : (fault ?? undefined)
}

function objectIn(line: string): Record<string, number> | undefined {
  try {
    // Python writes these three words, which JSON lacks. As text they fail the point by the output's name.
    const value = JSON.parse(line.replace(/(:\s*)(NaN|-?Infinity)(?=\s*[,}])/g, '$1"$2"'))
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined
  } catch {
    return undefined
  }
}
