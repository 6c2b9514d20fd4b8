import { quadprog } from '@majorant/backend-quadprog'
import { backendConformance } from '@majorant/core/testing'
import { test } from 'vitest'

for (const { name, run } of backendConformance(quadprog())) test(name, run)
