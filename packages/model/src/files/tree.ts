/** A YAML or JSON value with its place in the text. Lists of plain numbers are packed, since they can be long. */
export interface Tree {
  readonly value: string | number | boolean | null | number[] | Tree[] | Map<string, Tree>
  readonly at: number
  /** Where its key stands, in a mapping. */
  readonly keyAt?: number
}

export function packed(items: Tree[]): Tree['value'] {
  return items.length > 0 && items.every(({ value }) => typeof value === 'number')
    ? items.map(({ value }) => value as number)
    : items
}

/** A list's entries as trees, or nothing if it is no list. */
export function itemsOf({ value, at }: Tree): Tree[] | undefined {
  return Array.isArray(value) ? value.map((item) => (typeof item === 'number' ? { value: item, at } : item)) : undefined
}

export function toPlain({ value }: Tree): unknown {
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, tree]) => [key, toPlain(tree)]))
  return Array.isArray(value) ? value.map((item) => (typeof item === 'number' ? item : toPlain(item))) : value
}
