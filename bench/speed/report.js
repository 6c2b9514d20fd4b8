import { markdownTable } from 'markdown-table'

/** Majorant's answers that failed their check. They fail the run; a missed speed target does not. */
export const wrongAnswers = []

export const table = (header, rows) => markdownTable([header, ...rows])
export const paragraphs = (...parts) => parts.flat().filter(Boolean).join('\n\n')
export const skipped = (peer, fix) => `Skipped ${peer}, which is not installed: ${fix}.`

export const rounded = (value) => (Number.isFinite(value) ? String(Number(value.toPrecision(3))) : '-')
export const milliseconds = (seconds) => (Number.isFinite(seconds) ? `${rounded(1000 * seconds)} ms` : '-')
export const times = (ratio) => (Number.isFinite(ratio) ? `${rounded(ratio)}x` : '-')
