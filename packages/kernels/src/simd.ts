import { BINARY } from './binary.generated.js'
import type { Engine, Kernels } from './kernels.js'

type Exports = Record<keyof Kernels, (...parameters: number[]) => number>

interface Memory {
  readonly buffer: ArrayBuffer
  grow(pages: number): number
}

/** What is needed of the host. */
const host = globalThis as unknown as {
  atob(text: string): string
  WebAssembly: {
    Module: new (bytes: Uint8Array) => object
    Instance: new (module: object, imports: object) => { exports: Exports }
    Memory: new (limits: { initial: number }) => Memory
  }
}

const PAGE_BYTES = 65536

/** The kernels in WebAssembly SIMD, or nothing where the host lacks it or forbids it. */
export function simdEngine(): Engine | undefined {
  try {
    const { Module, Instance, Memory } = host.WebAssembly
    const text = host.atob(BINARY)
    const bytes = new Uint8Array(text.length)
    for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k)
    const memory = new Memory({ initial: 4 })
    const { exports } = new Instance(new Module(bytes), { env: { memory } })
    const reserve = (needed: number): ArrayBuffer => {
      if (needed > memory.buffer.byteLength) memory.grow(Math.ceil((needed - memory.buffer.byteLength) / PAGE_BYTES))
      return memory.buffer
    }
    return { kernels: byAddress(exports), reserve }
  } catch {
    return undefined
  }
}

/** The arrays already live in the module's memory, so a call passes their addresses and copies nothing. */
function byAddress(wasm: Exports): Kernels {
  return {
    multiply: (out, matrix, rows, stride, x) =>
      wasm.multiply(out.byteOffset, matrix.byteOffset, rows, stride, x.byteOffset),
    addCombination: (out, matrix, rows, stride, weights) =>
      wasm.addCombination(out.byteOffset, matrix.byteOffset, rows, stride, weights.byteOffset),
    addRows: (out, targets, matrix, rows, stride, weights) =>
      wasm.addRows(out.byteOffset, targets.byteOffset, matrix.byteOffset, rows, stride, weights.byteOffset),
    addDiagonalTerms: (out, base, diagonals, rows, stride, x) =>
      wasm.addDiagonalTerms(out.byteOffset, base.byteOffset, diagonals.byteOffset, rows, stride, x.byteOffset),
    gather: (out, rowStep, columnStep, matrix, stride, rowWeights, rows, columns, columnCount) =>
      wasm.gather(
        out.byteOffset,
        rowStep,
        columnStep,
        matrix.byteOffset,
        stride,
        rowWeights.byteOffset,
        rows,
        columns.byteOffset,
        columnCount,
      ),
    addGram: (out, outStride, matrix, rows, stride, length) =>
      wasm.addGram(out.byteOffset, outStride, matrix.byteOffset, rows, stride, length),
    cholesky: (matrix, size, stride) => wasm.cholesky(matrix.byteOffset, size, stride),
    solveCholesky: (factor, size, stride, x) => wasm.solveCholesky(factor.byteOffset, size, stride, x.byteOffset),
    solvePivoted: (matrix, size, stride, x) => wasm.solvePivoted(matrix.byteOffset, size, stride, x.byteOffset),
  }
}
