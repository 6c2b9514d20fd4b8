import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'

const run = (name) => String(execFileSync(process.execPath, [fileURLToPath(new URL(`../${name}.js`, import.meta.url))]))

test('the example surrogate passes the checker and finds the minimum', () => {
  expect(run('write-a-surrogate')).toBe('The surrogate holds.\nconverged 1.0000 1.0000\n')
})

test('the example backend finds the minimum', () => {
  expect(run('write-a-backend')).toBe('hildreth converged 0.6000 0.8000\n')
})

test('the portfolio is better than equal weights in both objectives, on the SIMD kernels', () => {
  const { status, kernels, before, after } = JSON.parse(run('portfolio'))
  expect([status, kernels]).toEqual(['converged', 'simd'])
  expect(before).toEqual({ variance: expect.closeTo(0.228 / 16, 12), return: expect.closeTo(0.055, 12) })
  expect(after.variance).toBeLessThan(before.variance)
  expect(after.return).toBeGreaterThan(before.return)
})
