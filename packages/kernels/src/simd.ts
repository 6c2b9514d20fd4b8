import type { Engine, Kernels } from './kernels.js'
import { instantiate } from './webassembly.js'

type Exports = Record<keyof Kernels, (...parameters: number[]) => number>

const PAGE_BYTES = 65536

/** The dense kernels in WebAssembly SIMD, if the host allows. They allocate nothing, so all of the memory is free. */
export function simdEngine(): Engine | undefined {
  const exports = instantiate<Exports>()
  if (!exports) return undefined
  const { memory } = exports
  const reserve = (needed: number): ArrayBuffer => {
    if (needed > memory.buffer.byteLength) memory.grow(Math.ceil((needed - memory.buffer.byteLength) / PAGE_BYTES))
    return memory.buffer
  }
  return { kernels: byAddress(exports), reserve }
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
