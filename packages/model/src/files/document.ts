import { InputError } from '@majorant/core'
import { didYouMean } from '@majorant/core/internal'
import { Fault, quote } from '../fault.js'
import { refusal } from '../limits.js'
import { readJson } from './json.js'
import { decodeText, placeAt, type Source } from './text.js'
import { type Tree, toPlain } from './tree.js'
import { readYaml } from './yaml.js'

/** A YAML or JSON file, which can say where in it a fault lies. */
export class Document {
  readonly root: Tree
  private readonly text: string

  constructor(
    source: Source,
    readonly file?: string,
  ) {
    this.text = decodeText(source, file)
    try {
      this.root = readJson(this.text) ?? readYaml(this.text)
    } catch (error) {
      if (error instanceof RangeError) this.fail(refusal('fileNesting'), 0)
      if (error instanceof Fault) this.fail(error.message, error.offset ?? 0)
      throw error
    }
  }

  fail(reason: string, at: number): never {
    throw new InputError(reason, placeAt(this.text, at, this.file))
  }

  /** Runs `read`, and places any fault at the tree, or at its offset within the tree's formula. */
  within<T>(tree: Tree, read: () => T): T {
    try {
      return read()
    } catch (error) {
      if (error instanceof Fault) this.fail(error.message, this.offsetIn(tree, error.offset))
      throw error
    }
  }

  /** A mapping's entries. With `known`, any other key is refused. */
  mapping(tree: Tree | undefined, what: string, known?: readonly string[]): Map<string, Tree> {
    if (!tree || tree.value === null) return new Map()
    if (!(tree.value instanceof Map)) {
      const advice = typeof tree.value === 'string' && tree.value.includes(':') ? ', with a space after the colon' : ''
      return this.fail(`${what} must be a mapping of names to values, written name: value${advice}.`, tree.at)
    }
    for (const [key, { keyAt, at }] of known ? tree.value : []) {
      if (known?.includes(key)) continue
      this.fail(
        `Unknown key ${quote(key)} in ${what}.${didYouMean(key, known ?? []) || ` The keys are ${known?.join(', ')}.`}`,
        keyAt ?? at,
      )
    }
    return tree.value
  }

  /** Folding changes only white space, so the other characters of a formula are counted off in the file. */
  private offsetIn({ value, at }: Tree, offset?: number): number {
    const { text } = this
    if (typeof value !== 'string' || offset === undefined) return at
    let position = '|>'.includes(text[at]) ? text.indexOf('\n', at) : '"\''.includes(text[at]) ? at + 1 : at
    for (let left = value.slice(0, offset).replace(/\s/g, '').length; left > 0 && position < text.length; position++) {
      if (!/\s/.test(text[position])) left--
    }
    while (offset < value.trimEnd().length && /\s/.test(text[position])) position++
    return position
  }
}

/** The plain value of a YAML or JSON file, read with the same care and limits as a problem file. */
export function parseData(source: Source, { file }: { file?: string } = {}): unknown {
  return toPlain(new Document(source, file).root)
}
