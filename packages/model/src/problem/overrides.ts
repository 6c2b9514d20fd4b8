import { InputError } from '@majorant/core'
import { describeValue, didYouMean, listNames } from '@majorant/core/internal'
import { quote } from '../fault.js'
import { Document } from '../files/document.js'
import { type Tree, toPlain } from '../files/tree.js'
import { DATA_FILE, namesFile } from './file-parameter.js'

/** Each value that replaces a parameter's, as a document of its own, so that a fault in it is not blamed on the file. */
export function readOverrides(
  document: Document,
  overrides: Readonly<Record<string, unknown>> = {},
): Map<string, Document> {
  if (typeof overrides !== 'object' || overrides === null || Array.isArray(overrides) || overrides instanceof Map)
    throw new InputError(`The option parameters must give values by name, but is ${describeValue(overrides)}.`)
  const parameters = document.mapping(document.mapping(document.root, 'a problem file').get('parameters'), 'parameters')
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined)
  return new Map(
    given.map(([name, value]) => {
      const tree = parameters.get(name)
      if (tree) return [name, new Document(textOf(value, tree), `the value set for ${name}`)]
      const known = [...parameters.keys()]
      const choices = known.length > 0 ? ` The parameters are ${listNames(known, 12)}.` : ' The file has none.'
      throw new InputError(`There is no parameter ${quote(name)} to set.${didYouMean(name, known) || choices}`, {
        file: document.file,
      })
    }),
  )
}

function textOf(value: unknown, original: Tree): string {
  if (typeof value !== 'string')
    return (
      JSON.stringify(value, (_, part) => (ArrayBuffer.isView(part) ? Array.from(part as Float64Array) : part)) ?? ''
    )
  if (!DATA_FILE.test(value)) return value
  // Another file of the same kind is read in the same way.
  return JSON.stringify({ ...(namesFile(original) ? (toPlain(original) as object) : {}), file: value })
}
