// For those who need no WebAssembly, and should not have to load it.
export { cholesky } from './twin.js'
