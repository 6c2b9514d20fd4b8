import { type FrontData, OPTIMALITY } from '../../report/data.js'
import { duration, figure } from '../../report/figures.js'
import { plot } from './plot.js'
import { table } from './table.js'

const MOST_VARIABLES_SHOWN = 30

/** `choice` is null when no point meets the limits. */
export function describeFront(data: FrontData, choice: number | null | undefined, showsPlot: boolean): string {
  const verdict = [data.message, OPTIMALITY[data.optimality], ...data.warnings.map((warning) => `Warning: ${warning}`)]
    .filter(Boolean)
    .join('\n')
  if (data.knee === null) return verdict
  const paragraphs = [
    `${data.title}\n${verdict}`,
    showsPlot && data.designs.length > 1 && plot(data),
    notableDesigns(data, choice),
    `Time: ${duration(data.seconds)}, on ${data.backend}.`,
  ]
  return paragraphs.filter(Boolean).join('\n\n')
}

/** The ends, the knee and the user's choice, side by side. */
export function notableDesigns(data: FrontData, choice: number | null | undefined): string {
  const { designs, objectives, variables, ends, knee } = data
  const shown = ends.map((index, i): [string, number] => [`Best ${objectives[i].name}`, index])
  if (knee !== null) shown.push(['Knee', knee])
  if (typeof choice === 'number') shown.push(['Your choice', choice])
  const rows = [
    ['', ...shown.map(([heading]) => heading)],
    ...objectives.map(({ name }, i) => [name, ...shown.map(([, index]) => figure(designs[index].objectives[i]))]),
    ['', ...shown.map(() => '')],
    ...variables
      .slice(0, MOST_VARIABLES_SHOWN)
      .map((name, j) => [name, ...shown.map(([, index]) => figure(designs[index].x[j]))]),
  ]
  const paragraphs = [
    table(rows),
    variables.length > MOST_VARIABLES_SHOWN &&
      `${variables.length - MOST_VARIABLES_SHOWN} more variables are in --out and --json.`,
    choice === null && 'No point of the front meets those limits.',
  ]
  return paragraphs.filter(Boolean).join('\n\n')
}
