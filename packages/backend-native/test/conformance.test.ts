import { native } from '@majorant/backend-native'
import { backendConformance } from '@majorant/core/testing'
import { test } from 'vitest'

for (const { name, run } of backendConformance(native())) test(name, run)
for (const { name, run } of backendConformance(native({ simd: false }))) test(`${name}, on the TypeScript kernels`, run)
