import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { compile, copyOf, node, RELEASES } from './helpers.js'

describe.each(RELEASES)('a program written against %s', (release) => {
  const copy = copyOf(release)

  test('compiles strictly, and runs', () => {
    expect(compile(['program/main.mts'], copy)).toBe('')
    expect(node(['../program/main.mjs'], join(copy, 'files'))).toMatchObject({ stderr: '', status: 0 })
  })
})
