import { parseProblem } from '@majorant/model'
import { parseData } from '@majorant/model/internal'
import { expect, test } from 'vitest'
import { startValue } from './helpers.js'

const file = (formula, more = '') =>
  `variables:\n  x: { size: 2, start: 1 }\n  y: { start: 2 }\nobjectives:\n  f: ${formula}\n${more}`
const data = (value) => file('sum(a)', `parameters:\n  a: ${value}`)

test.each([
  [file('sum(x’*y)'), /:5:11: .* no transpose/],
  [file('y’'), /:5:7: .* no transpose/],
  [file('xᵀ*x'), /:5:6: .* no transpose/],
  [file('sin²(y)'), /:5:6: .* Write 'sin\(y\)\^2'/],
  [file('cos^-1(y)'), /Write 'acos\(y\)'/],
  [file('x1'), /write 'x\[1\]'/],
  [file('sum(xᵢ for i in 1..2)'), /write 'x\[i\]'/],
  [file('a', 'define: { a: b, b: y }'), /:6:14: 'b' is used before .* Move it above/],
  [file('a', 'parameters: { a: b, b: 1 }'), /:6:18: 'b' is used before/],
  [file('y', '  2030: y'), /:6:3: .* Rename '2030'/],
  [data('data.csv'), /:7:6: .* \{ file: 'data.csv' \}/],
  [data('[1,000, 2,500]'), /:7:7: '1,000' may be one number or several/],
  [data('[1,500, 950]'), /:7:7: '1,500' may be/],
  [data('[[0,5, 1,5]]'), /:7:8: '0,5' may be/],
  [data('[1 -2 -3]'), /:7:9: .* with commas/],
  [data('[pi -1]'), /:7:10: .* with commas/],
  [data('1 -2'), /:7:8: .* with commas/],
  ['{ "parameters": { "a": [1,500, 2,500] } }', /:1:25: '1,500' may be/],
  ['variables:\n  a: {min:0}', /:2:10: Write 'min: 0', with a space/],
  ['variables:\n  a:\n    min:0', /:3:5: .* space after the colon/],
  ['variables:\n  a:\n    min:0\n    max: 1', /:3:8: Put a space after the colon/],
  ['variables:\n  a: { max: 0,5 }', /:2:14: A comma has cut this number/],
  ['```yaml\nvariables:\n  a: {}\n```', /:1:1: This is a Markdown fence/],
  ['// costs\n{ "variables": {} }', /:1:1: .* no such comments/],
  [file('"y\\e"'), /invisible character U\+001B/],
  ['variables:\n  in: {}', /:2:3: 'in' is reserved/],
])('a slip is refused with its fix: %#', (text, message) => {
  expect(() => parseProblem(text, { file: 'p.yaml' })).toThrow(message)
})

test.each([
  [file('“y + 1”'), 3],
  [file('‘y + 1’'), 3],
  [file('y -1'), 1],
  [data('[1 - 2, 3-1, -4]'), -3],
  [data('[100,200]'), 300],
  [data('[1,2,3, 4,5,6]'), 21],
  [data('[1,2, # 1,000\n    3,4]'), 10],
])('what can be read one way is read: %#', async (text, value) => {
  expect(await startValue(parseProblem(text))).toBe(value)
})

test('whole numbers may name objectives that keep their order', () => {
  const { objectives } = parseProblem('variables: { y: {} }\nobjectives: { 2020: y, 2030: -y, cost: y }')
  expect(Object.keys(objectives)).toEqual(['2020', '2030', 'cost'])
})

test('a text may hold any commas', () => {
  expect(parseData('["1,000", "2,500"]')).toEqual(['1,000', '2,500'])
})
