import { didYouMean } from '@majorant/core/internal'
import { quote } from '../fault.js'
import { NO_TRANSPOSE } from './tokens.js'
import { axisOf, isItem, notesOf, sizesOf, Texts, type Value } from './values.js'

/** The likely fix for a name that a formula uses and the file does not declare. */
export function adviceOnName(name: string, names: ReadonlyMap<string, Value>): string {
  if (name === 'e') return ' Write exp(1).'
  if (name.includes('ᵀ')) return ` ${NO_TRANSPOSE}`
  const [, base, power] = /^(.+)([ⁿⁱᵗᵏᵐᵖ])$/.exec(name) ?? []
  if (base) return ` Write ${quote(`${base}^${power.normalize('NFKC')}`)}.`
  const [, stem, index] = /^(.{1,40}?)_?(\d+|[ᵢⱼₖₗₘₙₜ]+|[i-n])$/.exec(name) ?? []
  const value = names.get(stem)
  if (value !== undefined && !isItem(value)) {
    const plain = index.normalize('NFKC')
    return ` For an entry of ${quote(stem)}, write ${quote(`${stem}[${/\d/.test(plain) ? plain : [...plain].join(', ')}]`)}.`
  }
  const owner = [...names].find(([, known]) => notesOf(known).table?.hasColumn(name))?.[0]
  if (owner) return ` For the column, write ${quote(`${owner}.${name}`)}.`
  if ([...names.values()].some((known) => isLabelOf(known, name)))
    return ` For the label, write it in quotes: "${name}".`
  return (
    didYouMean(name, [...names.keys(), 'pi']) ||
    ' Declare it under variables or parameters, or under define above its use.'
  )
}

export function isLabelOf(value: Value, name: string): boolean {
  const texts = value instanceof Texts ? [value] : (notesOf(value).table?.texts ?? [])
  return (
    texts.some(({ entries }) => entries.includes(name)) ||
    sizesOf(value).some((_, d) => axisOf(value, d)?.labels?.find(name) !== undefined)
  )
}
