import type { Line } from './cells.js'

/** A table below its titles. */
export interface Body {
  readonly header?: Line
  readonly lines: Line[]
  /** No column holds numbers. */
  readonly isText?: boolean
  readonly warning?: string
}

/** What the cell above a column of labels is often called. */
export const CORNER = /^(asset|name|item|label|id|ticker|stock|product|part|year|date|region|country|category)s?$/i

/** Whether a line has a heading for each column, but perhaps for the first. */
export function heads(line: Line | undefined, width: number): line is Line {
  return line?.cells.length === width && line.cells.slice(width > 1 ? 1 : 0).every(Boolean)
}

/** Whether a line under the headings gives their units. */
export function isUnits([first, ...rest]: readonly string[]): boolean {
  return /^\W?units?\W?$/i.test(first) || rest.every((cell) => /^[[(].*[\])]$/.test(cell))
}
