import { coordinateScan } from './coordinate-scan.js'
import { evolution } from './evolution.js'
import type { Explorer } from './explorer.js'
import { relaxation } from './relaxation.js'
import { restarts } from './restarts.js'
import { violationDescent } from './violation-descent.js'

/** In the order of their turns within a round. */
export const EXPLORERS: readonly Explorer[] = [restarts, evolution, coordinateScan, relaxation, violationDescent]
