import { readFileSync } from 'node:fs'
import { InputError } from '@majorant/core'
import { parseProblem } from '@majorant/model'
import { parseData } from '@majorant/model/internal'
import { Ajv } from 'ajv'
import { expect, test } from 'vitest'

const read = (path) => readFileSync(new URL(path, import.meta.url))
const isValid = new Ajv({ strict: false }).compile(JSON.parse(read('../problem.schema.json')))
const sheets = new Map([
  [
    's',
    [
      ['k', 'v'],
      ['a', 1],
      ['b', 2],
    ],
  ],
])
const files = { 't.csv': 'k,v\na,1\nb,2', 'b.xlsx': { sheets } }

/** It has every key, and no part depends on another. */
const whole = () => ({
  $schema: 's',
  name: 'n',
  description: 'd',
  source: 's',
  parameters: {
    p: 1,
    list: [1],
    by: { a: 1 },
    t: { file: 't.csv', header: true, labels: true, decimal: '.', key: 'k', missing: 'drop' },
    b: { file: 'b.xlsx', sheet: 's' },
  },
  variables: {
    plain: {},
    sized: { size: 2, description: 'd' },
    matrix: { size: [2, 2] },
    labelled: { over: ['1..2'] },
    low: { min: 0 },
    high: { size: 1, max: [9] },
    some: { over: '["a"]', min: { a: 0 } },
    started: { start: 0 },
    whole: { integer: true },
    stepped: { min: 0, step: 1 },
    listed: { values: [1] },
  },
  outputs: ['mass'],
  define: { d: 1 },
  objectives: {
    f: 1,
    g: { maximize: 1, surrogate: { lipschitz: 1 }, description: 'd' },
    h: { minimise: 1, surrogate: 'dc' },
  },
  constraints: { c: '0 <= 1', e: { require: '0 <= 1', surrogate: { proximal: 1 }, description: 'd' } },
})

function* pathsIn(value, path = []) {
  for (const key of typeof value === 'object' && value !== null ? Object.keys(value) : []) {
    yield [...path, key]
    yield* pathsIn(value[key], [...path, key])
  }
}

/** A schema cannot see into a formula or a file, nor compare one value with another. */
const BEYOND_SCHEMA =
  /no such|has no (sheet|labels)|No column is headed|header is \d|but it(s size| has no size)|no 'x?a' among|sizes do not match|finite min|which is not a finite|holds no numbers|names a set/

test('the schema and the parser agree on every kind of value at every place', () => {
  const disagreements = []
  let compared = 0
  for (const path of pathsIn(whole())) {
    for (const value of [undefined, null, true, false, 0, -1, 1.5, 2, [], [2], [null], [[2]], [true], {}, { xa: 2 }]) {
      const file = whole()
      path.slice(0, -1).reduce((part, key) => part[key], file)[path.at(-1)] = value
      const text = JSON.stringify(file)
      let fault = ''
      try {
        parseProblem(text, { files })
      } catch (error) {
        if (!(error instanceof InputError)) throw error
        fault = error.reason
      }
      const isAccepted = isValid(JSON.parse(text))
      if (isAccepted && fault && BEYOND_SCHEMA.test(fault)) continue
      compared++
      if (isAccepted === (fault !== ''))
        disagreements.push(`${path.join('.')} = ${JSON.stringify(value)}: ${fault || 'read'}`)
    }
  }
  expect(disagreements).toEqual([])
  expect(compared).toBeGreaterThan(1000)
})

test.each(['crane-girder.yaml', 'sector-portfolio/portfolio.yaml', 'supply-plan/plan.yaml'])(
  'the schema takes %s',
  (name) => {
    expect(isValid(parseData(read(`../../../examples/${name}`)))).toBe(true)
  },
)

test.each([{ mim: 0 }, { size: 2, over: 2 }, { integer: true, values: [1] }, { min: 0, step: 1, values: [1] }])(
  'both refuse the variable %j',
  (a) => {
    const file = { variables: { a }, objectives: { f: 1 } }
    expect(isValid(file)).toBe(false)
    expect(() => parseProblem(JSON.stringify(file))).toThrow(InputError)
  },
)
