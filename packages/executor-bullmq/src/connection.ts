import { setTimeout as sleep } from 'node:timers/promises'
import { InputError } from '@majorant/core'
import { Redis } from 'ioredis'

const RETRY_MS = 250
/** How long closing waits for Redis. */
const CLOSING_MS = 500

/** A connection to Redis that outlasts its restarts, says when it is down, and never shows its password. */
export class Connection {
  readonly redis: Redis
  /** The URL without user or password. */
  readonly address: string
  /** Rejects if Redis refuses the password, which no retry would mend. */
  readonly refusal: Promise<never>
  private isDown = false
  private isClosed = false

  constructor(url: string, notify: (message: string) => void) {
    const parsed = URL.canParse(url) ? new URL(url) : undefined
    if (!parsed?.hostname || !['redis:', 'rediss:'].includes(parsed.protocol) || /%(?![\da-f]{2})/i.test(url))
      throw new InputError(
        'The queue must be a URL such as redis://HOST:6379. In a password, write # / ? % as %23 %2F %3F %25.',
      )
    this.address = `${parsed.protocol}//${parsed.host}`
    // BullMQ's own connections are copies of this one, so they stop retrying with it.
    const retryStrategy = (): number | null => (this.isClosed ? null : RETRY_MS)
    this.redis = new Redis(url, { maxRetriesPerRequest: null, retryStrategy, disconnectTimeout: 0 })
    this.refusal = new Promise((_, reject) => {
      this.redis.on('error', (error: NodeJS.ErrnoException) => {
        if (/^(WRONGPASS|NOAUTH)/.test(error.message))
          return reject(
            new InputError(`Redis at ${this.address} wants another password. Give it as redis://:PASSWORD@HOST:PORT.`),
          )
        if (!this.isDown && !this.isClosed)
          notify(`Redis at ${this.address} does not answer (${error.code ?? error.name}). Waiting for it.`)
        this.isDown = true
      })
    })
    this.refusal.catch(() => {})
    this.redis.on('ready', () => {
      if (this.isDown) notify(`Redis at ${this.address} answers now.`)
      this.isDown = false
    })
  }

  get isReady(): boolean {
    return this.redis.status === 'ready'
  }

  /** Ends the connection, after `lastWords` if Redis is there to hear them. `clients` are BullMQ's users of it. */
  async close(lastWords: () => Promise<unknown>, clients: () => Promise<unknown>[]): Promise<void> {
    const briefly = (work: Promise<unknown>) =>
      Promise.race([work.catch(() => {}), sleep(CLOSING_MS, 0, { ref: false })])
    const alive = setTimeout(() => {}, 2 * CLOSING_MS)
    this.isClosed = true
    if (this.isReady) await briefly(lastWords())
    await briefly(Promise.allSettled(clients()))
    this.redis.disconnect()
    clearTimeout(alive)
  }
}
