import spawn, { type SubprocessError } from 'nano-spawn'
import { guardGroup, HAS_GROUPS, killGroup } from './process-groups.js'

export interface Invocation {
  readonly command: string
  readonly cwd: string
  /** One line, with its line end. */
  readonly input: string
  onOutput(line: string): void
  onError(line: string): void
}

/** A command that has been started. */
export interface Process {
  /** Resolves when the command has ended, with the reason if it has failed. */
  readonly ended: Promise<string | undefined>
  /** Resolves when its children too have closed their output. */
  readonly outputRead: Promise<unknown>
  /** Ends it with its children. */
  kill(): void
  /** Says that the call is over. */
  release(): void
}

export function describeExit(status: number | null, signal: string | null): string | undefined {
  if (signal) return `The command was ended by ${signal}.`
  return status ? `The command exited with status ${status}.` : undefined
}

/** Starts a command as a child of this process. */
export async function startProcess({ command, cwd, input, onOutput, onError }: Invocation): Promise<Process> {
  const stdin = { string: input }
  const subprocess = spawn(command, { shell: true, cwd, stdin, detached: HAS_GROUPS, windowsHide: true })
  const outputRead = Promise.allSettled([eachLine(subprocess.stdout, onOutput), eachLine(subprocess.stderr, onError)])
  subprocess.catch(() => {})
  const child = await subprocess.nodeChildProcess.catch(({ cause }: SubprocessError) => {
    throw new Error(`The command could not run (${(cause as Error)?.message}).`)
  })
  const pid = child.pid as number
  return {
    ended: new Promise((resolve) => child.once('exit', (status, signal) => resolve(describeExit(status, signal)))),
    outputRead,
    kill() {
      killGroup(pid)
      for (const stream of child.stdio) stream?.destroy()
    },
    release: guardGroup(pid),
  }
}

async function eachLine(lines: AsyncIterable<string>, take: (line: string) => void): Promise<void> {
  for await (const line of lines) take(line)
}
