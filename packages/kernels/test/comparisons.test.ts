import { farthestFirst } from '@majorant/kernels/internal'
import { expect, test } from 'vitest'

test('after the given vectors, each next one is the farthest from those before it', () => {
  const line = [0, 16, 1, 4, 8, 13].map((place) => [place, -place])
  expect([...farthestFirst(line, 5, 2)]).toEqual([0, 1, 4, 3, 5])
})
