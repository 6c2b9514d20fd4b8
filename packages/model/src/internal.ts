// What the command line needs. It is no part of the public API, and may change in any release.
export { readInput } from './files/disk.js'
export { parseData } from './files/document.js'
export { loadWithData } from './problem/load.js'
