// AssemblyScript: all that the WebAssembly module exports.
export * from '../src/portable/entry'
export {
  addCombination,
  addDiagonalTerms,
  addGram,
  addRows,
  cholesky,
  gather,
  multiply,
  solveCholesky,
  solvePivoted,
} from './kernels'
