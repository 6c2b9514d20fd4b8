import { highs } from '@majorant/backend-highs'
import { backendConformance } from '@majorant/core/testing'
import { test } from 'vitest'

for (const { name, run } of backendConformance(highs())) test(name, run)
