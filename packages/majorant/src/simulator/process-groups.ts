// Each call runs in a process group of its own, so that it can be ended with all its children.
import type { Socket } from 'node:net'
import spawn from 'nano-spawn'

export const HAS_GROUPS: boolean = process.platform !== 'win32'

/** Reads lists of groups until its input closes, as that does however this process ends, and then kills the last list. */
const GUARD = 'while read -r line; do groups=$line; done; for group in $groups; do kill -s KILL -- "-$group"; done'

const running = new Set<number>()
let guard: Promise<Socket | undefined> | undefined

async function startGuard(): Promise<Socket | undefined> {
  const subprocess = spawn('sh', ['-c', GUARD], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] })
  subprocess.catch(() => {})
  const child = await subprocess.nodeChildProcess.catch(() => undefined)
  child?.unref()
  return (child?.stdin as Socket | undefined)?.on('error', () => {}).unref()
}

function tellGuard(): void {
  guard ??= startGuard()
  guard.then((input) => input?.write(`${[...running].join(' ')}\n`))
}

/** Sees that a call does not outlive this process, even one that is killed. Gives a way to say that it has ended. */
export function guardGroup(pid: number): () => void {
  if (!HAS_GROUPS) return () => {}
  running.add(pid)
  tellGuard()
  return () => {
    running.delete(pid)
    tellGuard()
  }
}

export function killGroup(pid: number): void {
  if (!HAS_GROUPS) return void spawn('taskkill', ['/pid', String(pid), '/T', '/F']).catch(() => {})
  try {
    process.kill(-pid, 'SIGKILL')
  } catch {
    // It has ended by itself.
  }
}
