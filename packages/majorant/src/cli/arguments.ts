import type { PerObjective } from '@majorant/core'
import { type Command, InvalidArgumentError } from 'commander'

function numberIn(text: string): number {
  return /^\s*\+?inf(inity)?\s*$/i.test(text) ? Infinity : text.trim() === '' ? Number.NaN : Number(text)
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = numberIn(text)
    if (!Number.isSafeInteger(value) || value < least)
      throw new InvalidArgumentError(`Give a whole number of at least ${least}.`)
    return value
  }
}

export function positiveNumber(text: string): number {
  const value = numberIn(text)
  if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError('Give a positive number, such as 0.5 or 1e-8.')
  return value
}

export function paperType(text: string): 1 | 2 | 3 {
  if (!/^[123]$/.test(text)) throw new InvalidArgumentError('The types are 1, 2 and 3.')
  return Number(text) as 1 | 2 | 3
}

/** `cap=0.5`. The value is left as text, for the problem file's reader. */
export function assignment(text: string, earlier?: Readonly<Record<string, string>>): Record<string, string> {
  const [, name, value] = /^\s*([^=]*[^=\s])\s*=(.*\S.*)$/s.exec(text) ?? []
  if (!name) throw new InvalidArgumentError('Give a parameter and its value, as cap=0.5.')
  return { ...earlier, [name]: value.trim() }
}

/** `mass,cost`. When the flag is given again, the names add to the earlier ones. */
export function names(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())]
}

/** `1,2` or `risk=1,return=2`. When the flag is given again, values by name add to the earlier ones. */
export function perObjective(text: string, earlier?: PerObjective): PerObjective {
  const given = text.split(',').map((item): [string, number] => {
    const at = item.lastIndexOf('=')
    return [item.slice(0, Math.max(at, 0)).trim(), numberIn(item.slice(at + 1))]
  })
  const values = valuesOf(given)
  const areNamed = earlier !== undefined && !Array.isArray(earlier) && !Array.isArray(values)
  return areNamed ? { ...(earlier as Record<string, number>), ...values } : values
}

function valuesOf(entries: readonly [string, number][]): number[] | Record<string, number> {
  const names = new Set(entries.map(([name]) => name))
  const isList = names.size === 1 && names.has('')
  if (entries.some(([, value]) => Number.isNaN(value)) || (!isList && (names.has('') || names.size < entries.length))) {
    throw new InvalidArgumentError('Give a number for each objective, as 1,2 or as risk=1,return=2.')
  }
  return isList ? entries.map(([, value]) => value) : Object.fromEntries(entries)
}

/**
 * Commander takes whatever follows an option as its value, so `--out --json` would write a file of that name. This
 * refuses another option, a bare dash and the empty text of an unset shell variable, unless written `--out=--json`.
 */
export function refuseMissingValues(command: Command, argv: readonly string[]): void {
  for (const option of command.options.filter(({ required }) => required)) {
    const parse = option.parseArg ?? ((text: string) => text)
    option.argParser((text: string, earlier: unknown) => {
      if (text.trim() === '') throw new InvalidArgumentError('Its value is empty.')
      if (/^(--|-[a-z]?$)/i.test(text) && !argv.includes(`${option.long}=${text}`)) {
        throw new InvalidArgumentError(`Its value is missing. If you do mean ${text}, write ${option.long}=${text}.`)
      }
      return parse(text, earlier)
    })
  }
}
