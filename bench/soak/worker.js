import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

export { trial } from './trial.js'

setFlagsFromString('--expose-gc')
const collectGarbage = runInNewContext('gc')

/** Live objects, array buffers and WebAssembly memories. */
export function megabytesInUse() {
  // Buffers are released one collection after their owners.
  collectGarbage()
  collectGarbage()
  const { heapUsed, external } = process.memoryUsage()
  return (heapUsed + external) / 1e6
}
