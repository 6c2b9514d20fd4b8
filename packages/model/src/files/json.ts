import { Fault, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'
import { requirePlainCommas } from './lists.js'
import type { Tree } from './tree.js'

/** A list of plain numbers is one token, so that the host's parser reads all the long data. */
const TOKEN = /\s*(\[[-+\d.eE,\s]*\]|"[^"\\]*(?:\\.[^"\\]*)*"|[-+\w.]+|[^\s]|$)/y

/** JSON with places, which `JSON.parse` does not give, and with repeated keys refused. Nothing if the text is not JSON. */
export function readJson(text: string): Tree | undefined {
  let [token, at, items, cells] = ['', 0, 0, 0]
  const advance = (): void => {
    token = TOKEN.exec(text)?.[1] ?? ''
    at = TOKEN.lastIndex - token.length
  }
  const skip = (wanted: string): void => {
    if (token !== wanted) throw new SyntaxError()
    advance()
  }
  const readEntries = (closing: string, readEntry: () => void): void => {
    advance()
    for (let isFirst = true; token !== closing; isFirst = false) {
      if (!isFirst) skip(',')
      readEntry()
    }
  }

  function read(depth: number, keyAt?: number): Tree {
    const start = at
    if (depth > LIMITS.fileNesting) throw new Fault(refusal('fileNesting'), at)
    if (++items > LIMITS.items) throw new Fault(refusal('items'), at)
    for (let k = token.indexOf(','); k >= 0 && token[0] === '['; k = token.indexOf(',', k + 1)) cells++
    if (cells > LIMITS.cells) throw new Fault(refusal('cells'), at)
    if (token[0] === '[') requirePlainCommas(token, at)
    const value = token === '{' ? readMapping(depth) : token === '[' ? readList(depth) : JSON.parse(token)
    advance()
    return { value, at: start, keyAt }
  }

  function readList(depth: number): Tree[] {
    const list: Tree[] = []
    readEntries(']', () => list.push(read(depth + 1)))
    return list
  }

  function readMapping(depth: number): Map<string, Tree> {
    const mapping = new Map<string, Tree>()
    readEntries('}', () => {
      const keyAt = at
      const { value: key } = read(depth + 1)
      if (typeof key !== 'string') throw new SyntaxError()
      if (mapping.has(key)) throw new Fault(`The key ${quote(key)} is given twice. Rename or remove one.`, keyAt)
      skip(':')
      mapping.set(key, read(depth + 1, keyAt))
    })
    return mapping
  }

  try {
    TOKEN.lastIndex = 0
    advance()
    const tree = read(0)
    return token === '' ? tree : undefined
  } catch (error) {
    if (error instanceof Fault) throw error
    return undefined
  }
}
