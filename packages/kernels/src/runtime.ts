import * as portable from './portable/entry.js'
import { instantiate, type Memory } from './webassembly.js'

/** Runs the portable source, compiled to WebAssembly or as it stands. What `entry` returns is only a handle. */
export interface Runtime {
  readonly isSimd: boolean
  readonly entry: typeof portable
  /** An array's entries, until the next call of `entry`. */
  reals(handle: Float64Array, length: number): Float64Array
  integers(handle: Int32Array, length: number): Int32Array
  /** An object that is not kept lasts only until the next `release`. */
  keep<T extends object>(handle: T): T
  release(...handles: object[]): void
  /** To be called with whatever `entry` throws. Says whether it means that memory has run out. */
  recover(error: unknown): boolean
}

type Exports = typeof portable & {
  readonly memory: Memory
  __pin(handle: object): void
  __unpin(handle: object): void
  __collect(): void
}

const twin: Runtime = {
  isSimd: false,
  entry: portable,
  reals: (handle, length) => handle.subarray(0, length),
  integers: (handle, length) => handle.subarray(0, length),
  keep: (handle) => handle,
  release() {},
  recover: (error) => error instanceof RangeError,
}

let shared: Runtime | undefined

/** All users share one of each kind. */
export function runtimeFor(simd: boolean): Runtime {
  if (!simd) return twin
  shared ??= compiledRuntime() ?? twin
  return shared
}

function compiledRuntime(): Runtime | undefined {
  const exports = instantiate<Exports>()
  if (!exports) return undefined
  const { memory } = exports
  const address = (handle: object): number => (handle as unknown as number) >>> 0
  return {
    isSimd: true,
    entry: exports,
    reals: (handle, length) => new Float64Array(memory.buffer, address(handle), length),
    integers: (handle, length) => new Int32Array(memory.buffer, address(handle), length),
    keep(handle) {
      exports.__pin(handle)
      return handle
    },
    release(...handles) {
      for (const handle of handles) exports.__unpin(handle)
      exports.__collect()
    },
    recover(error) {
      // A failed allocation traps. Later work gets a new instance, and this one's memory goes back to the host.
      const isTrap = error instanceof Error && error.name === 'RuntimeError' && error.message.includes('unreachable')
      if (isTrap) shared = undefined
      return isTrap
    },
  }
}
