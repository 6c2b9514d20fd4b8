import type { FrontData, ListedPreferences } from '../../src/report/data.js'

/** What a shell and the command's own parser both take as it stands. */
const PLAIN_NAME = /^[\p{L}_][\p{L}\d_.-]*$/u

/** The command that makes the same choice. Unless every name is plain, it lists values in the objectives' order. */
export function chooseCommand(objectives: FrontData['objectives'], { weights, limits }: ListedPreferences): string {
  const usesNames = objectives.every(({ name }) => PLAIN_NAME.test(name))
  const list = (values: readonly (number | null)[]): string =>
    objectives
      .flatMap(({ name, maximized }, i) => {
        if (!usesNames) return values[i] ?? (maximized ? '-Infinity' : 'Infinity')
        return values[i] === null ? [] : `${name}=${values[i]}`
      })
      .join(',')
  const hasLimits = limits.some((limit) => limit !== null)
  return `majorant choose FRONT${hasLimits ? ` --limits ${list(limits)}` : ''} --priorities ${list(weights)}`
}
