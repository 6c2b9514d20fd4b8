export type { RankOneFunction } from './functions.js'
export { type PaperInstance, paperInstance } from './instance.js'
export type { PaperOptions } from './options.js'
