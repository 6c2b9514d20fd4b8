import { InputError } from '@majorant/core'
import { parseTable, readWorkbook } from '@majorant/model'
import fc from 'fast-check'
import { strToU8, zipSync } from 'fflate'
import { describe, expect, test } from 'vitest'
import { parse, startValue } from './helpers.js'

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
  ['"Big "Co" plc",1\nb,2', '1 / 2'],
  ['name,v,notes\nA,1,see below\nB,2,\nC,3,42', '1 / 2 / 3'],
  ['name,v,notes\nA,1\nB,2,dear; slow', '1 / 2'],
  ['name,kind,v\nA,x,1\nB,y,2\nTotal,,3', '1 / 2'],
  ['v,w,name\n1,2,A\n3,4,B\n4,6,Total', '1,2 / 3,4'],
  ['day;a\n01.01.2024;1,5\n02.01.2024;2,5', '1.5 / 2.5'],
  ['1,A\n2,B', '1 / 2'],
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
  ['region,a\nNA,1\nEU,2', /:2:1: .* labels: true/],
  ['name,v\n"Big" Co,1\nb,2\n"c",3\nd,4\ne,5', /:2:1: Text follows a closing quotation mark/],
  ['"a" x,"1",2\n"b" y,"3",4', /:1:1: Text follows/],
  ['a,1\n"b,2\nc,3', /:2:1: A quotation mark is not closed/],
  ['a,1\n"b,2\npipe 3",3\nd,4', /:2:1: .* not closed until a later row/],
  ['kind,v,name\nx,,A\ny,1,B\nx,2,C', /:2:3: Cell 2 is empty/],
  ['v,name\n,A\n1,B\n2,C', /:2:1: Cell 1 is empty/],
  ['plant,kind,2024,2025\nA,x,1,2\nB,y,3,4', /:1:\d+: .* header: true/],
  ['name,a,b\nA,1,ask\nB,2,ask\nC,3,4', /:2:5: Cell 3 is no number/],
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

test('whatever quotes its labels have, every row is read or the file is refused', () => {
  const label = fc.array(fc.constantFrom('"', '"', 'a', ' b'), { maxLength: 5 }).map((parts) => parts.join(''))
  const property = fc.property(fc.array(label, { minLength: 2, maxLength: 5 }), (labels) => {
    const text = `name,v\n${labels.map((label, k) => `${label},${10 ** k}`).join('\n')}`
    let rows = []
    try {
      rows = parseTable(text, { labels: true }).rows
    } catch (error) {
      return void expect(error).toBeInstanceOf(InputError)
    }
    expect(rows).toEqual(labels.map((_, k) => [10 ** k]))
  })
  fc.assert(property, { seed: 10, numRuns: 1000 })
})

const withTable = (source, options, f = 'sum(x)') =>
  parse(
    { parameters: { t: { file: 't.csv', ...options } }, variables: { x: { over: 't' } }, objectives: { f } },
    { [options?.file ?? 't.csv']: source },
  )

test.each([
  ['ticker,sector\nA,tech\nB,oil', {}, 'A B'],
  ['Sectors, by ticker\n\nticker;sector\nA;tech\n7203;cars\nNA;oil', {}, 'A 7203 NA'],
  ['ticker\nA\nB', {}, 'A B'],
  ['A\nB', { header: false }, 'A B'],
  ['kind,name,v\nx,A,1\nx,B,2', {}, 'A B'],
  [',name,v\n0,A,1\n1,B,2', {}, 'A B'],
  ['name,code,v\nA,007,1\nB,12,2', { key: 'code' }, '007 12'],
  ['name,v,notes\nA,1,\nB,NA,late\nC,3,', { missing: 'drop' }, 'A C'],
  ['name, v\n"New\nYork", 1\n "B", 2', {}, 'New York B'],
])('the row labels of %j with %j', (text, options, labels) => {
  expect(withTable(text, options).variables[0].over[0].join(' ')).toBe(labels)
})

test('a column of ids keeps its place, with a warning', async () => {
  const problem = withTable('id,cost\n7,1\n9,2', {}, 't[2, 1]')
  expect([await startValue(problem), problem.warnings]).toEqual([
    9,
    [expect.stringMatching(/'id' is read as data.* key: id/)],
  ])
  expect(withTable('id,cost\n7,1\n9,2', { key: 'id' }).warnings).toBeUndefined()
})

test.each([
  ['name,kind,cost\n,,$\nA,x,1\nB,y,2'],
  ['name,cost\nunit,EUR\nA,1\nB,2'],
  ['notes,cost,name\n,1,A\nlate,2,B'],
])('the headings of %j are found', async (text) => {
  expect(await startValue(withTable(text, {}, 't.cost["B"]'))).toBe(2)
})

test.each([
  ['name,kind\nA,oil\nB,Oil', 'len(unique(t.kind))', /'oil' and 'Oil'.* count as two/],
  ['name,kind\nA,oil\nB,oil', 'sum(1 for i in t if t.kind[i] == "nuclear")', /no 'nuclear'/],
  ['name,v\nA,1\nB,2\nA,3', '1', /'A' stands for two .* by position/],
  ['day,v\n31.01.2024,1\n30.01.2024,2', 'returns(t)', /from the newest date to the oldest/],
  [Buffer.from('name,v\n\xcc\xe8\xe7\xe0,1\nB,2', 'latin1'), '1', /save the file as UTF-8/],
])('a doubt about a table is a warning: %#', (text, f, warning) => {
  expect(withTable(text, {}, f).warnings).toEqual([expect.stringMatching(warning)])
})

test.each(['kg,mm', 'tons,-'])('the line of units %s is not taken for the headings', (units) => {
  expect(parseTable(`mass,sag\n${units}\n1.5,2\n3,4`)).toEqual({
    header: ['mass', 'sag'],
    rows: [
      [1.5, 2],
      [3, 4],
    ],
  })
})

test.each([
  ['2024/02/01', '2024/01/31'],
  ['1 Feb 2024', '31 Jan 2024'],
  ['"Feb 1, 2024"', '"Jan 31, 2024"'],
  ['1/2/2024', '12/29/2023'],
])('dates such as %s are seen to run backwards, and are not compared as text', (later, earlier) => {
  const [backwards, forwards] = [`day,v\n${later},1\n${earlier},2`, `day,v\n${earlier},1\n${later},2`]
  expect(withTable(backwards, {}, 'returns(t)').warnings).toEqual([expect.stringMatching(/from the newest date/)])
  expect(withTable(forwards, {}, 'returns(t)').warnings).toBeUndefined()
  expect(() => withTable(forwards, {}, 'sum(t.v[d] for d in t if d >= "2024-02-01")')).toThrow(/cannot be put in order/)
})

test('numbers with a unit keep their place, and are an error only where they are used', async () => {
  const text = 'name,mass,cost\nA,5 kg,1\nB,6 kg,2'
  expect(await startValue(withTable(text, {}, 't[2, 2]'))).toBe(2)
  expect(() => withTable(text, {}, 'sum(t.mass)')).toThrow(/^t.csv:2:3: Cell 2 is '5 kg'.* no unit/)
  expect(() => withTable(text, {}, 't[2, 1]')).toThrow(/^t.csv:3:3: Cell 2 is '6 kg'/)
})

describe('a workbook', () => {
  const cell = (value, j, i) => {
    const place = `r="${'ABCD'[j]}${i + 1}"`
    if (typeof value === 'string') return `<c ${place} t="inlineStr"><is><t>${value}</t></is></c>`
    return value === null ? '' : `<c ${place}><v>${value}</v></c>`
  }
  const rowsOf = (rows) =>
    rows.map((row, i) => `<row r="${i + 1}">${row.map((value, j) => cell(value, j, i)).join('')}</row>`).join('')
  const bytesOf = (sheets) => {
    const names = Object.keys(sheets)
    const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships'
    const parts = {
      'xl/workbook.xml': `<workbook xmlns:r="${type}"><sheets>${names.map((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="s${k}"/>`).join('')}</sheets></workbook>`,
      'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, k) => `<Relationship Id="s${k}" Type="${type}/worksheet" Target="worksheets/${k}.xml"/>`).join('')}</Relationships>`,
      ...Object.fromEntries(
        names.map((name, k) => [
          `xl/worksheets/${k}.xml`,
          `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
        ]),
      ),
    }
    return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])))
  }
  const bytes = bytesOf({
    Notes: rowsOf([['Nothing here']]),
    Costs: rowsOf([
      ['Costs, 2025'],
      [],
      [null, 'part', 'cost', 'mass'],
      [null, '3" pipe; steel', 1.234, 2],
      [null, '#2 bolt', 1e-7, null],
    ]),
  })
  const load = async (options, f) => withTable(await readWorkbook(bytes), { file: 'b.xlsx', ...options }, f)

  test('is read by the rules of a CSV file', async () => {
    const problem = await load({ sheet: 'Costs' }, 'sum(t.cost)')
    expect([problem.variables[0].over, await startValue(problem)]).toEqual([[['3" pipe; steel', '#2 bolt']], 1.2340001])
  })

  test('names its sheets and cells in errors', async () => {
    await expect(load({})).rejects.toThrow(/Say which sheet .* 'Notes' and 'Costs'/)
    await expect(load({ sheet: 'costs' })).rejects.toThrow(/Did you mean 'Costs'/)
    await expect(load({ sheet: 'Costs' }, 'sum(t.mass)')).rejects.toThrow(/^b.xlsx\[Costs\]:5:4: .* empty/)
  })

  test('does not take a formula that has failed for a missing cell', async () => {
    const rows = rowsOf([
      ['part', 'cost'],
      ['bolt', 7],
    ]).replace('><v>7', ' t="e"><f>1/0</f><v>#DIV/0!')
    const workbook = await readWorkbook(
      bytesOf({ Costs: rows + rowsOf([[], [], ['nut', 2]]).replace(/.*(?=<row r="3)/, '') }),
    )
    expect(() => withTable(workbook, { file: 'b.xlsx', missing: 0 }, 'sum(t.cost)')).toThrow(/:2:2: .*'#DIV\/0!'/)
  })

  test('is refused if it is damaged, or spans too many cells', async () => {
    await expect(readWorkbook(bytes.subarray(0, 200))).rejects.toThrow(/no workbook/)
    const far = bytesOf({ Far: '<row r="900000"><c r="XFD900000"><v>1</v></c></row>' })
    await expect(readWorkbook(far)).rejects.toThrow(/size limit/)
  })
})
