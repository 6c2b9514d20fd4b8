import { isAlias, isMap, isPair, isScalar, isSeq, Lexer, type ParsedNode, parseAllDocuments, type YAMLMap } from 'yaml'
import { Fault, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'
import { requirePlainCommas } from './lists.js'
import { itemsOf, packed, type Tree } from './tree.js'

const ADVICE: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a formula that has a colon in quotes.',
  BAD_INDENT: 'Check the indentation and the brackets.',
}
const BRACKETS = 'If a formula has [ ] and stands within { }, or begins with [, put it in quotes.'

type Entries = YAMLMap.Parsed['items']

export function readYaml(text: string): Tree {
  requireModestSize(text)
  const documents = parseAllDocuments(text, { uniqueKeys: false, prettyErrors: false, logLevel: 'silent' })
  for (const { errors, warnings } of documents) {
    const [error] = [...errors, ...warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')]
    if (!error) continue
    if (/call stack/.test(error.message)) throw new Fault(refusal('fileNesting'), error.pos[0])
    requireNoForeignLines(text)
    requireSpacedColon(text, error.pos[0])
    const isInFlow = /flow/.test(error.message) && /[[\]]/.test(text[error.pos[0]] ?? '')
    const advice = isInFlow ? BRACKETS : (ADVICE[error.code] ?? 'If this is a formula, put it in quotes.')
    throw new Fault(
      `This is not valid YAML or JSON: ${error.message.slice(0, 120).replace(/\.$/, '')}. ${advice}`,
      error.pos[0],
    )
  }
  const [first, second] = documents.filter(
    ({ contents }) => contents && !(isScalar(contents) && contents.value === null),
  )
  if (second) throw new Fault('The file holds a second document. Remove the --- between them.', second.range[0])
  return new Converter(text).convert(first?.contents ?? null, 0, 0)
}

/** What comes along when a file is pasted from a chat or from code. */
function requireNoForeignLines(text: string): void {
  const match = /^ *(```|\/\/|\/\*)/m.exec(text)
  if (!match) return
  const reason = match[1] === '```' ? 'This is a Markdown fence' : 'YAML and JSON have no such comments'
  throw new Fault(`${reason}. Delete the line.`, match.index + match[0].length - match[1].length)
}

/** Without its space, `min:0` is one word, and the parser's own message points elsewhere. */
function requireSpacedColon(text: string, at: number): void {
  const start = text.lastIndexOf('\n', at - 1) + 1
  const match = /^( *[\p{L}_][\p{L}\d_]*):\S/u.exec(text.slice(start, start + 200))
  if (match) throw new Fault(`Put a space after the colon of ${quote(match[1].trim())}.`, start + match[1].length)
}

/** Counts tokens and nesting before the parser, which needs far more memory and stack, sees them. */
function requireModestSize(text: string): void {
  if (text.length > LIMITS.yamlCharacters) throw new Fault(refusal('yamlCharacters'))
  let [tokens, brackets, marksInLine, at] = [0, 0, 0, 0]
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') brackets++
    else if (token === ']' || token === '}') brackets--
    else if (token === '-' || token === '?' || (token === ':' && brackets === 0)) marksInLine++
    else if (token === '\n') marksInLine = 0
    if (brackets + marksInLine > 2 * LIMITS.fileNesting) throw new Fault(refusal('fileNesting'), at)
    if (token >= ' ') at += token.length
    if ((token === '\n' || (token > '!' && token.trim() !== '')) && ++tokens > LIMITS.yamlTokens)
      throw new Fault(refusal('yamlTokens'))
  }
}

class Converter {
  private readonly anchors = new Map<string, { tree: Tree; size: number }>()
  private size = 0
  private aliased = 0

  constructor(private readonly text: string) {}

  convert(node: ParsedNode | null, depth: number, fallbackAt: number): Tree {
    const at = node?.range?.[0] ?? fallbackAt
    if (depth > LIMITS.fileNesting) throw new Fault(refusal('fileNesting'), at)
    if (isAlias(node)) return this.aliasOf(node.source, at)
    if (isSeq(node) && node.flow && node.items.every((item) => isScalar(item) && item.type === 'PLAIN')) {
      const list = this.text.slice(at, node.range[1]).replace(/#.*/g, (comment) => '#'.repeat(comment.length))
      requirePlainCommas(list, at)
    }
    const before = this.size++
    let value: Tree['value'] = null
    if (isSeq(node) && /:(omap|pairs)$/.test(node.tag ?? ''))
      value = this.mappingOf((node.items as unknown[]).filter(isPair) as Entries, depth, at)
    else if (isMap(node)) value = this.mappingOf(node.items, depth, at)
    else if (isSeq(node)) value = packed(node.items.map((item) => this.convert(item as ParsedNode, depth + 1, at)))
    else if (node)
      value = typeof node.value === 'object' && node.value !== null ? node.source : (node.value as Tree['value'])
    const tree = { value, at }
    if (node?.anchor) this.anchors.set(node.anchor, { tree, size: this.size - before })
    return tree
  }

  private aliasOf(name: string, at: number): Tree {
    const anchor = this.anchors.get(name)
    if (!anchor)
      throw new Fault(
        `The alias ${quote(`*${name}`)} has no complete anchor above it. If this is a formula, put it in quotes.`,
        at,
      )
    this.size += anchor.size
    this.aliased += anchor.size
    if (this.aliased > LIMITS.aliasedValues) throw new Fault(refusal('aliasedValues'), at)
    return anchor.tree
  }

  /** Within { }, a slip in punctuation leaves a key with no value. */
  private requireWholeEntry(key: string, at: number): void {
    const [, name, value] = /^([\p{L}\d_]+)(?::| ?= ?)([^=].*)$/u.exec(key) ?? []
    if (name) throw new Fault(`Write ${quote(`${name}: ${value}`)}, with a space after the colon.`, at + name.length)
    if (/^\d,\d$/.test(this.text.slice(at - 2, at + 1)) && /^[\d.]+$/.test(key))
      throw new Fault('A comma has cut this number in two. Write it as 1000 or 0.5.', at - 1)
  }

  private mappingOf(items: Entries, depth: number, at: number): Map<string, Tree> {
    const mapping = new Map<string, Tree>()
    for (const { key, value } of items) {
      const keyAt = key?.range?.[0] ?? at
      if (!isScalar(key) || key.source === undefined) throw new Fault('A key must be a name.', keyAt)
      if (!value && key.type === 'PLAIN') this.requireWholeEntry(key.source, keyAt)
      if (mapping.has(key.source))
        throw new Fault(`The key ${quote(key.source)} is given twice. Rename or remove one.`, keyAt)
      mapping.set(key.source, { ...this.convert(value, depth + 1, keyAt), keyAt })
    }
    return merged(mapping)
  }
}

/** YAML's `<<`: a mapping's own keys win, and then those of the earlier of the mappings merged into it. */
function merged(mapping: Map<string, Tree>): Map<string, Tree> {
  const tree = mapping.get('<<')
  if (!tree) return mapping
  mapping.delete('<<')
  const all = new Map<string, Tree>()
  for (const { value, at } of itemsOf(tree) ?? [tree]) {
    if (!(value instanceof Map)) throw new Fault('<< merges mappings. Write <<: *name, or <<: [*one, *other].', at)
    for (const [key, entry] of value) if (!all.has(key)) all.set(key, entry)
  }
  return new Map([...all, ...mapping])
}
