// Each call runs in a process group apart from other calls, so that it can be ended with all its children.
import type { Socket } from 'node:net'
import spawn from 'nano-spawn'

export const HAS_GROUPS: boolean = process.platform !== 'win32'

/**
 * Reads until its input closes, as that does however this process ends. It then kills the last list of groups, and
 * removes the folder that it was told of.
 */
const GUARD = `groups= scratch=
while read -r kind line; do case $kind in groups) groups=$line ;; folder) scratch=$line ;; esac; done
for group in $groups; do kill -s KILL -- "-$group"; done
[ -n "$scratch" ] && rm -f -- "$scratch"/*.fifo && rmdir -- "$scratch"`

const running = new Set<number>()
let guard: Promise<Socket | undefined> | undefined

async function startGuard(): Promise<Socket | undefined> {
  const subprocess = spawn('sh', ['-c', GUARD], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] })
  subprocess.catch(() => {})
  const child = await subprocess.nodeChildProcess.catch(() => undefined)
  child?.unref()
  return (child?.stdin as Socket | undefined)?.on('error', () => {}).unref()
}

function tellGuard(line: string): void {
  guard ??= startGuard()
  guard.then((input) => input?.write(`${line}\n`))
}

/** Sees that a call does not outlive this process, even one that is killed. Gives a way to say that it has ended. */
export function guardGroup(pid: number): () => void {
  if (!HAS_GROUPS) return () => {}
  const tellGroups = (): void => tellGuard(`groups ${[...running].join(' ')}`)
  running.add(pid)
  tellGroups()
  return () => {
    if (running.delete(pid)) tellGroups()
  }
}

/** Sees that a folder of named pipes does not outlive this process. */
export function guardFolder(path: string): void {
  tellGuard(`folder ${path}`)
}

export function killGroup(pid: number): void {
  if (!HAS_GROUPS) return void spawn('taskkill', ['/pid', String(pid), '/T', '/F']).catch(() => {})
  try {
    process.kill(-pid, 'SIGKILL')
  } catch {
    // It has ended by itself.
  }
}
