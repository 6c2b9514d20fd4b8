// On Linux, Node starts a program by copying its own process, and stands still for the 5 to 15 ms that this takes. So
// each call in flight has a small shell that stays, and starts one command after another.
import { type ChildProcessByStdio, spawn } from 'node:child_process'
import { closeSync, constants, mkdtempSync, openSync, rmSync } from 'node:fs'
import { Socket } from 'node:net'
import { constants as system, tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import type { Readable, Writable } from 'node:stream'
import { describeExit, type Invocation, type Process } from './process.js'
import { guardFolder, guardGroup, killGroup } from './process-groups.js'

/**
 * Prints the status of mkfifo, and then of each call. Output goes through named pipes that are opened anew for each
 * call, so that its end shows and none of it can pass for the next call's. The trap is for commands that `kill 0`.
 */
const LAUNCHER = `trap : HUP INT TERM
mkfifo -- "$2" "$3"; echo $?
while IFS= read -r majorant_input; do
  /bin/sh -c "$1" >"$2" 2>"$3" <<END
$majorant_input
END
  echo $?
done`

/** A launcher that has had no call for this long is closed. */
const IDLE_MS = 5000

const idle = new Set<Launcher>()
let folder: string | undefined
let count = 0
let isAvailable = process.platform === 'linux'

/** Starts a command from a launcher. It is undefined where there can be none, as without a folder for the pipes. */
export async function launch(invocation: Invocation): Promise<Process | undefined> {
  if (!isAvailable) return undefined
  const setting = JSON.stringify([invocation.command, invocation.cwd, process.env])
  let launcher = [...idle].find((each) => each.setting === setting)
  try {
    if (!launcher) {
      launcher = new Launcher(invocation, setting)
      const fault = await launcher.nextEnding()
      if (fault) throw new Error(fault)
    }
    return launcher.start(invocation)
  } catch {
    launcher?.close()
    isAvailable = false
    return undefined
  }
}

function newPipeName(): string {
  if (folder === undefined) {
    folder = mkdtempSync(resolve(tmpdir(), 'majorant-'))
    guardFolder(folder)
  }
  return join(folder, `${++count}.fifo`)
}

class Launcher {
  private readonly pipes = [newPipeName(), newPipeName()]
  private readonly shell: ChildProcessByStdio<Writable, Readable, null>
  private readonly unguard?: () => void
  private onEnding?: (fault: string | undefined) => void
  private idleTimer?: NodeJS.Timeout
  private isClosed = false

  constructor(
    { command, cwd }: Invocation,
    /** All that a command inherits from its launcher. */
    readonly setting: string,
  ) {
    const args = ['-c', LAUNCHER, 'majorant', command, ...this.pipes]
    const shell = spawn('/bin/sh', args, { cwd, detached: true, stdio: ['pipe', 'pipe', 'ignore'] })
    const lost = (fault = 'The command lost its shell.'): void => {
      this.onEnding?.(fault)
      this.kill()
    }
    this.shell = shell
    shell.on('error', () => lost()).on('exit', (status, signal) => lost(describeExit(status, signal)))
    shell.stdin.on('error', () => {})
    createInterface(shell.stdout).on('line', (line) => this.onEnding?.(describeStatus(Number(line))))
    if (shell.pid !== undefined) this.unguard = guardGroup(shell.pid)
  }

  nextEnding(): Promise<string | undefined> {
    return new Promise((resolve) => {
      this.onEnding = resolve
    })
  }

  start({ input, onOutput, onError }: Invocation): Process {
    this.setIdle(false)
    const ended = this.nextEnding()
    const streams = [readPipe(this.pipes[0], ended, onOutput), readPipe(this.pipes[1], ended, onError)]
    this.shell.stdin.write(input)
    return {
      ended,
      outputRead: Promise.all(streams.map((stream) => new Promise((resolve) => stream.once('close', resolve)))),
      kill: () => {
        this.kill()
        for (const stream of streams) stream.destroy()
      },
      release: () => this.setIdle(!this.isClosed),
    }
  }

  close(): void {
    this.isClosed = true
    this.setIdle(false)
    this.unguard?.()
    this.shell.stdin.end()
    for (const pipe of this.pipes) rmSync(pipe, { force: true })
  }

  private kill(): void {
    if (!this.isClosed && this.shell.pid !== undefined) killGroup(this.shell.pid)
    this.close()
  }

  /** An idle launcher does not keep this process alive. */
  private setIdle(isIdle: boolean): void {
    for (const handle of [this.shell, this.shell.stdout as Socket]) handle[isIdle ? 'unref' : 'ref']()
    idle[isIdle ? 'add' : 'delete'](this)
    clearTimeout(this.idleTimer)
    if (isIdle) this.idleTimer = setTimeout(() => this.close(), IDLE_MS).unref()
  }
}

/** A pipe without a writer reads as ended, so we hold it open ourselves until the command has ended. */
function readPipe(path: string, ended: Promise<unknown>, take: (line: string) => void): Socket {
  const stream = new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false })
  const writer = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK)
  ended.then(() => closeSync(writer))
  createInterface(stream)
    .on('line', take)
    .on('error', () => {})
  return stream
}

/** A shell gives 128 + n for a command that signal n has ended. */
function describeStatus(status: number): string | undefined {
  const signal = Object.entries(system.signals).find(([, number]) => number === status - 128)?.[0]
  return signal ? `The command exited with status ${status}, as after ${signal}.` : describeExit(status, null)
}
