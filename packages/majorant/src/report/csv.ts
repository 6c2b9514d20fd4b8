import Papa from 'papaparse'
import type { Design, FrontData } from './data.js'

/** Objectives and then variables, to full precision. A name that a spreadsheet would run as a formula gets a ' in front. */
export function frontCsv({ objectives, variables }: FrontData, designs: readonly Design[]): string {
  const rows = [
    [...objectives.map(({ name }) => name), ...variables],
    ...designs.map((design) => [...design.objectives, ...design.x]),
  ]
  return `${Papa.unparse(rows, { escapeFormulae: /^\s*[-=+@\t\r#]/, newline: '\n' })}\n`
}
