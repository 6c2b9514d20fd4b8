import { InputError } from '@majorant/core'
import { parseProblem, parseStart, parseTable } from '@majorant/model'
import { parseData } from '@majorant/model/internal'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parse, startValue } from './helpers.js'

const PROBLEM = 'variables:\n  größe: { start: 3 }\nobjectives:\n  f: 2 × größe²\n'

test.each([
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff${PROBLEM.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', Buffer.from(`\ufeff${PROBLEM}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(PROBLEM, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(PROBLEM.replace('²', '² \x96 0'), 'latin1')],
])('a problem file with %s', async (_, bytes) => {
  expect(await startValue(parseProblem(bytes))).toBe(18)
})

describe('a CSV file', () => {
  test.each([
    ['plain', '0.5,-1.25\n-1.25,2'],
    ['with semicolons and decimal commas', '0,5;-1,25\r\n-1,25;2\r\n'],
    ['with quoted decimal commas', '"0,5","-1,25"\n"-1,25",2'],
    ['with tabs, blank lines and a title', 'Covariance, 2024\n\n0.5\t-1.25\n\n−1.25\t2\n\n'],
    ['from a spreadsheet', 'sep=;\nRisk;;\n;A;B;\nA;50%;-125%;\nB;-125%;200%;\n;;;'],
    ['from pandas', ',0,1\n0,0.5,-1.25\n1,-1.25,2.0\n'],
    ['from pandas without its index', '0,1\n0.5,-1.25\n-1.25,2.0\n'],
    ['with codes for names', 'code,7203,6758\n7203,0.5,-1.25\n6758,-1.25,2\n'],
    ['from numpy', '# saved\n5.0e-01 -1.25e+00\n-1.25e+00  2.0e+00\n'],
  ])('%s', (_, text) => {
    expect(parseTable(text).rows).toEqual([
      [0.5, -1.25],
      [-1.25, 2],
    ])
  })

  test.each([
    'mean\n0,08\n0,12',
    'asset,mean\nA,0.08\nB,0.12',
    ',0\n0,0.08\n1,0.12',
    'A,B\n0.08,0.12',
    'mu;0,08;0,12',
    'A,0.08\nB,0.12\nTotal,0.2',
    '０．０８\n0.12',
  ])('holding a vector: %j', (text) => {
    expect(parseTable(text).rows.flat()).toEqual([0.08, 0.12])
  })

  test.each([
    ['1,2,3\n4,,6', /^data.csv:2:3: Cell 2 is empty/],
    [',0.2\n0.2,0.3', /^data.csv:1:1: Cell 1 is empty/],
    ['0.0x8\n0.12', /^data.csv:1:1: .*'0.0x8'/],
    ['about 0.08\n0.12', /^data.csv:1:1: /],
    ['asset,mean\nA,\nB,0.12', /^data.csv:2:3: Cell 2 is empty/],
    ['NaN\n0.12', /^data.csv:1:1: .*'NaN'/],
    ['0.1,0.2\n0.3', /^data.csv:2:\d: This line has 1 cell, but line 1 has 2/],
    ['1,234;2,345', /ambiguous/],
    ['a,b\n', /no numbers/],
  ])('is refused: %j', (text, message) => {
    expect(() => parseTable(text, { file: 'data.csv' })).toThrow(message)
  })
})

const withObjective = (formula, more = '') =>
  `variables:\n  x: { size: 2 }\n  width: {}\nobjectives:\n  f: ${formula}\n${more}`

test.each([
  [withObjective('1 + widht'), /:5:10: Unknown name 'widht'. Did you mean 'width'/],
  [withObjective('"1 + sqr(width)"'), /:5:11: Unknown function 'sqr'. Did you mean 'sqrt'/],
  [withObjective('>-\n    1 +\n    x[0]'), /:7:7: Index 0 .* count from 1/],
  [withObjective('sum(x[i] for i in 1..3)'), /:5:12: Index 3 of 'x' is outside 1..2/],
  [withObjective('2width'), /:5:7: .* write '2\*width'/],
  [withObjective('x'), /:5:6: Expected one number, but this is a vector of 2/],
  [withObjective('dot(a, x)', 'parameters: { a: [1, 2, 3] }'), /:5:6: dot needs two vectors of one size/],
  [withObjective('quad(x, Q)', 'parameters: { Q: [[1, 2], [3, 4]] }'), /:5:6: quad needs a symmetric matrix/],
  [withObjective('quad(x, Q)', 'parameters: { Q: [[1, 2, 3], [3, 4, 5]] }'), /needs a 2 by 2 matrix/],
  [withObjective('width', 'constraints:\n  c: width < 1'), /:7:12: A strict < .* Write <=/],
  [withObjective('width', 'constraint: {}'), /:6:1: Unknown key 'constraint'.* Did you mean 'constraints'/],
  [withObjective('width', '  f: 2'), /:6:3: The key 'f' is given twice/],
  [withObjective('width', 'parameters:\n  a: { file: a.csv }'), /:7:14: Cannot read 'a.csv'/],
  [withObjective('{ maximize: dot(x, x) }'), /put it in quotes/],
  [withObjective('constructor'), /Unknown name 'constructor'/],
  [withObjective('process.exit(1)'), /has no meaning in a formula/],
  [withObjective('!!js/function x'), /not valid YAML/],
  ['variables:\n  a: { min: 2, max: 1 }', /:2:13: 'a' has min 2 above max 1/],
  ['variables:\n  a: { type: integer }', /:2:8: .* integer: true/],
  ['{ "variables": { "a": {},\n  "a": {} } }', /:2:3: The key 'a' is given twice/],
])('an error names its place: %#', (text, message) => {
  expect(() => parseProblem(text, { file: 'p.yaml' })).toThrow(message)
})

const laughs = Array.from({ length: 12 }, (_, k) => `  a${k}: &a${k} [${Array(9).fill(k ? `*a${k - 1}` : 1)}]`).join(
  '\n',
)

test.each([
  ['brackets', withObjective(`${'('.repeat(1e5)}1${')'.repeat(1e5)}`)],
  ['lists', `parameters: { a: ${'['.repeat(1e5)} }`],
  ['JSON lists', `{ "parameters": ${'['.repeat(1e5)}`],
  ['loops', withObjective('sum(sum(width for i in 1..1e6) for j in 1..1e9)')],
  ['matrix products', withObjective('sum(transpose(B)*B)', 'parameters: { B: "[1..3000, 1..3000]" }')],
  ['blank lines', '\n'.repeat(1e6)],
  ['variables', 'variables: { x: { size: 1e9 } }'],
  ['aliases', `parameters:\n${laughs}`],
])('a limit is named: %s', (_, text) => {
  expect(() => parseProblem(text)).toThrow(/limit of \d/)
})

test('a define that doubles at each of 200 levels is no trouble', async () => {
  const define = Object.fromEntries(Array.from({ length: 200 }, (_, k) => [`d${k + 1}`, `(sin(d${k}) + sin(d${k}))/2`]))
  expect(await startValue(parse({ variables: { d0: { start: 0 } }, define, objectives: { f: 'd200' } }))).toBe(0)
})

test('__proto__ is an ordinary name', async () => {
  const problem = parseProblem(
    'variables: { __proto__: { start: 2 }, constructor: { start: 3 } }\nobjectives: { __proto__: __proto__*constructor }',
  )
  expect([await startValue(problem), Object.keys(parseStart('{ "__proto__": 1 }', problem))]).toEqual([
    6,
    ['__proto__'],
  ])
})

describe('any input gives a result or an InputError', () => {
  const soup = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 14 }).map((list) => list.join(''))
  const formula = soup(
    ...'x width [ ] ( ) , 1 0 1e308 .. - ^ * / + <= == ² sum( max( dot( quad( norm( log( . Q'.split(' '),
    ' for i in ',
    ...[' if ', ' not ', ' and ', ' in ', 'if(', '<', '!=', ':', '"', "'", '.a'],
    'i',
  )
  const edit = fc.tuple(fc.nat(150), fc.nat(5), soup(...':-[]{}&*?|>"\'#!%,\t\n 1a'))
  const whole = withObjective(
    '{ minimize: "dot(x, x)", surrogate: { lipschitz: 2 } }',
    'parameters: { Q: [[1, 0], [0, 1]] }\nconstraints: { c: x >= 1 }',
  )

  test.each([
    [
      'formulas',
      formula,
      (text) =>
        parse({
          parameters: {
            Q: [
              [1, 0],
              [0, 1],
            ],
          },
          variables: { x: { size: 2 }, width: {} },
          objectives: { f: 1 },
          constraints: { c: `${text} <= 1` },
        }),
    ],
    [
      'damaged problem files',
      edit,
      ([at, cut, text]) => parseProblem(whole.slice(0, at) + text + whole.slice(at + cut)),
    ],
    ['CSV files', soup(...',;\t\n"0.5-1a %#'), parseTable],
    ['bytes', fc.uint8Array(), parseProblem],
    ['bytes as CSV', fc.uint8Array(), parseTable],
  ])('%s', (_, inputs, read) => {
    const property = fc.property(inputs, (input) => {
      try {
        expect(read(input)).toBeTypeOf('object')
      } catch (error) {
        expect(error).toBeInstanceOf(InputError)
      }
    })
    fc.assert(property, { seed: 3, numRuns: 1500 })
  })
})

test('JSON is read as JSON.parse reads it', () => {
  fc.assert(
    fc.property(fc.json({ maxDepth: 4 }), (text) => void expect(parseData(text)).toEqual(JSON.parse(text))),
    { seed: 4 },
  )
})

test.each([
  ['a: !!omap [ x: 1, y: 2 ]', { a: { x: 1, y: 2 } }],
  ['a: !!pairs\n  - x: 1\n  - y: [2]', { a: { x: 1, y: [2] } }],
  ['a: &a { x: 1 }\nb: &b { x: 2, y: 2, z: 2 }\nc: { z: 3, <<: [*a, *b] }', { c: { x: 1, y: 2, z: 3 } }],
  ['%YAML 1.1\n---\na: &a { x: 1 }\nc: { <<: *a }', { c: { x: 1 } }],
])('YAML %j is read', (text, value) => {
  expect(parseData(text)).toMatchObject(value)
})

test('any YAML tag on any node gives a value or an InputError', () => {
  const tags = 'omap pairs set binary timestamp merge map seq str int float bool null'.split(' ')
  const nodes = [
    '',
    'x',
    '1',
    '[]',
    '{}',
    '[x]',
    '[x: 1, x: 2]',
    '[{}]',
    '[[x]]',
    '[*z]',
    '{ x, y }',
    '{ <<: 1 }',
    '[? [x] : 1]',
  ]
  for (const text of tags.flatMap((tag) =>
    nodes.flatMap((node) => [`a: !!${tag} ${node}`, `? !!${tag} ${node}\n: 1`]),
  )) {
    try {
      expect(JSON.stringify(parseData(`z: &z { q: 1 }\n${text}`))).toContain('"z":{"q":1}')
    } catch (error) {
      expect(error, text).toBeInstanceOf(InputError)
    }
  }
})
