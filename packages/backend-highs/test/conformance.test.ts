import { highs, highsEngine } from '@majorant/backend-highs'
import { backendConformance, engineConformance } from '@majorant/core/testing'
import { test } from 'vitest'

for (const { name, run } of [...backendConformance(highs()), ...engineConformance(highsEngine())]) test(name, run)
