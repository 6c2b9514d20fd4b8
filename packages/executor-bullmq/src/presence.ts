import { randomUUID } from 'node:crypto'
import { hostname } from 'node:os'
import type { Connection } from './connection.js'
import { mismatch, PREFIX, type QueuedProblem } from './protocol.js'

type Role = 'run' | 'worker'

/** What a run or a worker says of itself. */
export interface Member {
  readonly id: string
  /** Its host and process, for messages. */
  readonly name: string
  readonly problem: QueuedProblem
  /** For a worker, the tasks that it has in hand. For a run, those that it wants stopped. */
  readonly tasks: readonly string[]
  readonly hasEnded?: boolean
}

export const BEAT_MS = 200
/** A run may be silent for a while as it computes. A worker computes on other threads. */
const LIFE_MS = { run: 60_000, worker: 4000 }

/** Tells the other side that we are here, and reads who of them is. Each beat writes all anew, so Redis may lose it. */
export class Presence {
  readonly id: string = randomUUID()
  private readonly refused = new Set<string>()

  constructor(
    private readonly connection: Connection,
    private readonly role: Role,
    private readonly problem: QueuedProblem,
    private readonly notify: (message: string) => void,
  ) {}

  async announce(tasks: readonly string[], hasEnded = false): Promise<void> {
    const { id, role, problem } = this
    const member: Member = { id, name: `${hostname()}:${process.pid}`, problem, tasks, hasEnded }
    const pipeline = this.connection.redis.pipeline()
    await pipeline
      .set(`${PREFIX}:${role}:${id}`, JSON.stringify(member), 'PX', LIFE_MS[role])
      .sadd(`${PREFIX}:${role}s`, id)
      .exec()
  }

  /** Those of the other side that have our problem. Each of the rest is named once. */
  async partners(): Promise<Member[]> {
    const { redis } = this.connection
    const role: Role = this.role === 'run' ? 'worker' : 'run'
    const ids = await redis.smembers(`${PREFIX}:${role}s`)
    const texts = ids.length > 0 ? await redis.mget(ids.map((id) => `${PREFIX}:${role}:${id}`)) : []
    const gone = ids.filter((_, k) => texts[k] === null)
    if (gone.length > 0) await redis.srem(`${PREFIX}:${role}s`, gone)
    const members = texts.flatMap((text): Member[] => (text === null ? [] : [JSON.parse(text)]))
    for (const { id, name, problem, hasEnded } of members) {
      const reason = mismatch(this.problem, problem)
      if (!reason || hasEnded || this.refused.has(id)) continue
      this.refused.add(id)
      this.notify(`The ${role} ${name} is refused: ${reason}.`)
    }
    return members.filter(({ problem }) => !mismatch(this.problem, problem))
  }
}

/** Runs `beat` again and again while Redis is there, one at a time. Gives a way to stop. */
export function keepBeating(connection: Connection, beat: () => Promise<void>): () => void {
  let isBusy = false
  const timer = setInterval(async () => {
    if (isBusy || !connection.isReady) return
    isBusy = true
    // Whatever a lost connection interrupts, the next beat does again.
    await beat().catch(() => {})
    isBusy = false
  }, BEAT_MS)
  return () => clearInterval(timer)
}
