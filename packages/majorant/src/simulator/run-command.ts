import spawn, { type SubprocessError } from 'nano-spawn'
import { guardGroup, HAS_GROUPS, killGroup } from './process-groups.js'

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
  const stdin = { string: `${JSON.stringify(x)}\n` }
  const subprocess = spawn(command, { shell: true, cwd, stdin, detached: HAS_GROUPS, windowsHide: true })
  let [lastLine, errors] = ['', '']
  const outputRead = Promise.allSettled([
    eachLine(subprocess.stdout, (line) => {
      lastLine = line.trim() || lastLine
    }),
    eachLine(subprocess.stderr, (line) => {
      errors = `${errors}\n${line}`.slice(-MOST_ERROR_LETTERS)
    }),
  ])
  const ending = subprocess.then(() => undefined, describeEnding)
  const child = await subprocess.nodeChildProcess.catch(() => undefined)
  if (child?.pid === undefined) throw new Error(await ending)

  const { pid } = child
  const release = guardGroup(pid)
  let linger: NodeJS.Timeout | undefined
  let hangUp = (): void => {}
  const cutOff = new Promise<void>((resolve) => {
    hangUp = () => {
      killGroup(pid)
      for (const stream of child.stdio) stream?.destroy()
      resolve()
    }
  })
  child.once('exit', () => {
    // Output that is already in the pipe gets its turn first, however long this thread has been busy.
    linger = setTimeout(() => setImmediate(hangUp), LINGER_MS)
  })
  signal.addEventListener('abort', hangUp)
  if (signal.aborted) hangUp()
  await Promise.race([outputRead, cutOff])
  const fault = signal.aborted ? 'The command was killed.' : await ending
  clearTimeout(linger)
  signal.removeEventListener('abort', hangUp)
  release()

  const outputs = fault === undefined ? objectIn(lastLine) : undefined
  if (outputs) return outputs
  const printed = lastLine
    ? `The last line of its output is no JSON object: ${lastLine.slice(0, 200)}`
    : 'The command printed nothing.'
  throw new Error(
    [fault ?? printed, ...(errors.trim() ? [`Its standard error:${errors.replace(/^\n?/, '\n')}`] : [])].join(' '),
  )
}

async function eachLine(lines: AsyncIterable<string>, take: (line: string) => void): Promise<void> {
  for await (const line of lines) take(line)
}

function describeEnding({ exitCode, signalName, cause }: SubprocessError): string {
  if (signalName) return `The command was ended by ${signalName}.`
  return exitCode
    ? `The command exited with status ${exitCode}.`
    : `The command could not run (${(cause as Error)?.message}).`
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
