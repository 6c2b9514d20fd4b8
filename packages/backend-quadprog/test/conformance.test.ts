import { quadprog, quadprogEngine } from '@majorant/backend-quadprog'
import { backendConformance, engineConformance } from '@majorant/core/testing'
import { test } from 'vitest'

for (const { name, run } of [...backendConformance(quadprog()), ...engineConformance(quadprogEngine())]) test(name, run)
