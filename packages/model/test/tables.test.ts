import { parseTable } from '@majorant/model'
import { expect, test } from 'vitest'
import { parse } from './helpers.js'

const read = (text, options = {}) =>
  parseTable(text, { file: 'd.csv', ...options })
    .rows.map(String)
    .join(' / ')

test.each([
  ['Returns, 2024\nA,0.08\nB,0.12', '0.08 / 0.12'],
  ['Returns, 2024\nasset,mean\nA,0.08\nB,0.12', '0.08 / 0.12'],
  ['Returns, 2024\n0.08\n0.12', '0.08 / 0.12'],
  ['Returns, 2024\n0,08\n0,12', '0.08 / 0.12'],
  ['Costs, by part\npiece,cost\nA,6\nB,7', '6 / 7'],
  ['Costs,\n,\npiece,cost\nunit,kg\nA,6\n,\nB,7\n,', '6 / 7'],
  ['A,2000\nB,1500', '2000 / 1500'],
  ['cost\n2000\n6', '2000 / 6'],
  ['1Y,10Y\n1.5,2.5', '1.5,2.5'],
  ['a,b\n0,1\n0,2\n0,3', '0,1 / 0,2 / 0,3'],
  ['a,b\n1,1e-05\n2,3', '1,0.00001 / 2,3'],
  ['1,2\n,\n2,4', '1,2 / 2,4'],
  ['1.5\n\n3.5', '1.5 / 3.5'],
  ['1,2\t\n3,4\t', '1,2 / 3,4'],
  ['# a note\nA,1\n# another, longer\nB,2', '1 / 2'],
  ['"# of bolts",1\nB,2', '1 / 2'],
  ['A,0.33\nB,0.33\nC,0.33\nTotal,1.00', '0.33 / 0.33 / 0.33'],
  ['A,1\nB,2\nTotal:,3', '1 / 2'],
  ['A,1\nB,2\nTotal cost,3', '1 / 2'],
  [',a,b,Total\nA,1,2,3\nB,3,4,7\nTotal,4,6,10', '1,2 / 3,4'],
  [',BP,Total\nBP,4,1\nTotal,1,9', '4,1 / 1,9'],
])('%j is read', (text, rows) => {
  expect(read(text)).toBe(rows)
})

test.each([
  ['a\tb\n1\t2\n3\t4\n5\t\n', /:4:3: Cell 2 is empty/],
  ['1;2\n3;4\n5', /:3:2: This line has 1 cell/],
  ...['TBD', '-', '$5', 'ask Bob'].map((cell) => [`name,cost\nA,${cell}\nB,6\nC,7`, /:2:3: Cell 2 is '/]),
  ['name,a,b,c\nA,1,,\nB,2,3,4\nC,5,6,7', /:2:5: Cell 3 is empty/],
  ['A,1,,\nB,2,3,\nC,5,6,7', /:1:5: Cell 3 is empty/],
  ['$5\n6\n7', /:1:1: Cell 1 is '\$5'/],
  ['$5,6\n$7,8', /:1:1: Cell 1 is '\$5'/],
  ['name,mass\nA,5 kg\nB,6 kg', /:2:3: .* '5 kg' and the like with no unit/],
  ['cost\nTBD\n7', /:2:1: Cell 1 is 'TBD'/],
  ['item,cost\n# of bolts,1.5\nnuts,2.5', /:2:1: .* labels: true/],
  ['asset,2024\nA,0.08\nB,0.12', /:1:7: .* header: true or header: false/],
  ['Returns\nasset,2024\nA,0.08', /:2:7: .* header: 2 or header: false/],
  ['mu\n1.5\n""\n3.5', /:3:1: Cell 1 is empty/],
  ['1,2\n,\n3,4', /:2:1: Every cell of this line is empty/],
  ['1,1e-05\n2,3', /:1:1: .* one number or two/],
  ['A,1\nB,2\nTotal,9', /:3:7: 'Total' is not the sum/],
  ['A,1\nB,2\nSubtotal,3\nC,4', /:3:1: 'Subtotal' may be a total/],
  ['day;a\n01.01.2024;1,5\n02.01.2024;2,5', /:2:1: .* labels: true/],
  ['region,a\nNA,1\nEU,2', /:2:1: .* labels: true/],
  ['"two\nlines",b\n"1,5",x', /:3:7: Cell 2/],
])('%j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message)
})

test.each([
  ['asset,2024\nA,6', { header: true }, '6'],
  ['asset,2024\nA,6', { header: false }, '2024 / 6'],
  ['Returns\n2024\n6\n7', { header: 2 }, '6 / 7'],
  ['cost\n5\n6', { header: true }, '5 / 6'],
  ['Returns\n1,2\n6,7', { header: true }, '6,7'],
  ['# a,b\n1,2\n6,7', { header: true }, '1,2 / 6,7'],
  ['item,cost\n# of bolts,1.5\nnuts,2.5', { labels: true }, '1.5 / 2.5'],
])('%j with %j', (text, options, rows) => {
  expect(read(text, options)).toBe(rows)
})

test('an option never drops a line that may be data', () => {
  expect(() => read('Returns\n2024\n6\n7', { header: true })).toThrow(/header: 1 or header: 2/)
  expect(() => read('$5\n6\n7', { header: false })).toThrow(/:1:1: Cell 1/)
  expect(() => read('name,cost\nA,TBD\nB,6', { header: true })).toThrow(/:2:3: Cell 2/)
})

test('a wrong size hints at a header that looked like data', () => {
  const file = {
    parameters: { mu: { file: 'mu.csv' } },
    variables: { w: { size: 3 } },
    objectives: { f: 'dot(mu, w)' },
  }
  expect(() => parse(file, { 'mu.csv': '0\n0.08\n0.12\n0.05' })).toThrow(/4 entries \(for 'mu.csv', add header: true/)
})
