import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { cpuStopwatch } from '../acceptance/folder.js'
import { trial } from './trial.js'

/** A run is aborted once it has had its seconds of CPU time, so that a few slow ones do not take all the soak's. */
export function runTrial({ seed, backend, seconds }) {
  const [used, began] = [cpuStopwatch(), Date.now()]
  return trial(seed, backend, {
    get aborted() {
      // The solver asks at every call, and the clock is far cheaper to read than the CPU time.
      return Date.now() - began > 1000 * seconds && used() > seconds
    },
  })
}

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
