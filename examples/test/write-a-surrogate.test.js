import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'

test('the example surrogate passes the checker and finds the minimum', () => {
  const output = execFileSync(process.execPath, [fileURLToPath(new URL('../write-a-surrogate.js', import.meta.url))])
  expect(String(output)).toBe('The surrogate holds.\nconverged 1.0000 1.0000\n')
})
