export { parseTable, type Table, type TableOptions } from './files/table.js'
export { readWorkbook, type Workbook } from './files/workbook.js'
export { type FileProblem, type ParseOptions, parseProblem } from './problem/parse.js'
export { parseStart } from './problem/start.js'
