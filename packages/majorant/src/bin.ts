#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8'
import { launch } from './launch.js'

const SHORT_RUN_MS = 1000

/** Most runs are over within a second, and on a small machine V8's eager optimising then costs more than it saves. */
function tuneForShortRuns(): void {
  setFlagsFromString('--interrupt-budget=700000 --wasm-tiering-budget=10000000 --wasm-lazy-validation')
  if (process.argv[2] !== 'front') return
  // A front's garbage dies young. A larger nursery would only be more fresh pages to fault in, and so little survives that
  // threads and early marking cost more than they save.
  setFlagsFromString('--semi-space-growth-factor=1 --no-parallel-scavenge --no-incremental-marking')
  const usual = '--semi-space-growth-factor=2 --parallel-scavenge --incremental-marking'
  setTimeout(() => setFlagsFromString(usual), SHORT_RUN_MS).unref()
}

const { main } = launch()
// Other versions of V8 lack some of these flags, and say so on standard error.
if (process.versions.v8.startsWith('11.3.')) tuneForShortRuns()
main(process.argv)
