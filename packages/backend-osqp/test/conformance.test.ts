import { osqp, osqpEngine } from '@majorant/backend-osqp'
import { backendConformance, engineConformance } from '@majorant/core/testing'
import { test } from 'vitest'

for (const { name, run } of [...backendConformance(osqp()), ...engineConformance(osqpEngine())]) test(name, run)
