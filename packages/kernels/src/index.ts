export type { Kernels } from './kernels.js'
export { Workspace } from './workspace.js'
