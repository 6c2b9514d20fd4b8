import { osqp } from '@majorant/backend-osqp'
import { backendConformance } from '@majorant/core/testing'
import { test } from 'vitest'

for (const { name, run } of backendConformance(osqp())) test(name, run)
