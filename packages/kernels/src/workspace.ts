// For those who write a dense solver of their own. Ours does not use it, and starts at qcqp.ts.
import type { Engine, Kernels } from './kernels.js'
import { simdEngine } from './simd.js'
import * as twin from './twin.js'

/** WebAssembly addresses are 32 bits, and browsers give less than that. */
const MOST_BYTES = 2 ** 31
const ALIGNMENT = 16
const OUTGROWN = Symbol('The workspace must grow.')

/** Kernels, with memory that is laid out anew for each task and never handed back, so that tasks allocate nothing. */
export class Workspace {
  readonly kernels: Kernels
  /** False when the TypeScript twin is in use, by choice or because the host has no WebAssembly SIMD. */
  readonly isSimd: boolean
  private readonly engine: Engine
  private buffer: ArrayBuffer
  private used = 0
  /** The arrays of the last layout, in order. A run of like tasks gets the same ones again, as views are slow to make. */
  private views: (Float64Array | Int32Array)[] = []
  private count = 0

  constructor({ simd = true } = {}) {
    const fast = simd ? simdEngine() : undefined
    this.engine = fast ?? twinEngine()
    this.kernels = this.engine.kernels
    this.isSimd = fast !== undefined
    this.buffer = this.engine.reserve(2 ** 18)
  }

  /** Ends the life of all earlier arrays and runs `allocate`, again from the start each time that memory has to grow. */
  layOut<T>(allocate: () => T): T {
    for (;;) {
      this.used = this.count = 0
      try {
        return allocate()
      } catch (error) {
        if (error !== OUTGROWN) throw error
        if (this.used > MOST_BYTES) throw new RangeError('it needs more than 2 GB of working memory')
        this.buffer = this.engine.reserve(Math.min(Math.ceil(1.5 * this.used), MOST_BYTES))
        this.views = []
      }
    }
  }

  /** Within `layOut`: an array that holds whatever was there before. */
  scratch(length: number): Float64Array {
    return this.claim(Float64Array, length) as Float64Array
  }

  zeros(length: number): Float64Array {
    return this.scratch(length).fill(0)
  }

  integers(length: number): Int32Array {
    return this.claim(Int32Array, length).fill(0) as Int32Array
  }

  private claim(Kind: Float64ArrayConstructor | Int32ArrayConstructor, length: number): Float64Array | Int32Array {
    const offset = this.used
    this.used += Math.ceil((length * Kind.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT
    const last = this.views[this.count]
    if (!(last instanceof Kind && last.length === length && last.byteOffset === offset)) {
      if (this.used > this.buffer.byteLength) throw OUTGROWN
      this.views[this.count] = new Kind(this.buffer, offset, length)
    }
    return this.views[this.count++]
  }
}

function twinEngine(): Engine {
  let buffer = new ArrayBuffer(0)
  return {
    kernels: twin,
    reserve(bytes) {
      if (bytes > buffer.byteLength) buffer = new ArrayBuffer(bytes)
      return buffer
    },
  }
}
