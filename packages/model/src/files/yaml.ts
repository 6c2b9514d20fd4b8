import { isAlias, isMap, isScalar, isSeq, Lexer, type ParsedNode, parseAllDocuments, type YAMLMap } from 'yaml'
import { Fault, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'
import { packed, type Tree } from './tree.js'

const ADVICE: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a formula that has a colon in quotes.',
  BAD_INDENT: 'Check the indentation and the brackets.',
}

export function readYaml(text: string): Tree {
  requireModestSize(text)
  const documents = parseAllDocuments(text, { uniqueKeys: false, prettyErrors: false, logLevel: 'silent' })
  for (const { errors, warnings } of documents) {
    const [error] = [...errors, ...warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')]
    if (!error) continue
    if (/call stack/.test(error.message)) throw new Fault(refusal('fileNesting'), error.pos[0])
    const advice = ADVICE[error.code] ?? 'If this is a formula, put it in quotes.'
    throw new Fault(
      `This is not valid YAML or JSON: ${error.message.slice(0, 120).replace(/\.$/, '')}. ${advice}`,
      error.pos[0],
    )
  }
  const [first, second] = documents.filter(
    ({ contents }) => contents && !(isScalar(contents) && contents.value === null),
  )
  if (second) throw new Fault('The file holds a second document. Remove the --- between them.', second.range[0])
  return new Converter().convert(first?.contents ?? null, 0, 0)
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

  convert(node: ParsedNode | null, depth: number, fallbackAt: number): Tree {
    const at = node?.range[0] ?? fallbackAt
    if (depth > LIMITS.fileNesting) throw new Fault(refusal('fileNesting'), at)
    if (isAlias(node)) return this.aliasOf(node.source, at)
    const before = this.size++
    let value: Tree['value'] = null
    if (isMap(node)) value = this.mappingOf(node, depth)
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

  private mappingOf({ items, range }: YAMLMap.Parsed, depth: number): Map<string, Tree> {
    const mapping = new Map<string, Tree>()
    for (const { key, value } of items) {
      const keyAt = key?.range[0] ?? range[0]
      if (!isScalar(key)) throw new Fault('A key must be a name.', keyAt)
      if (mapping.has(key.source))
        throw new Fault(`The key ${quote(key.source)} is given twice. Rename or remove one.`, keyAt)
      mapping.set(key.source, { ...this.convert(value, depth + 1, keyAt), keyAt })
    }
    const merged = mapping.get('<<')?.value
    if (!(merged instanceof Map)) return mapping
    mapping.delete('<<')
    return new Map([...merged, ...mapping])
  }
}
