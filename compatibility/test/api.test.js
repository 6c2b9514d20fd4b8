// A release's API reports become declarations, and the compiler holds today's packages to them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { compile, copyOf, RELEASES } from './helpers.js'

/** Types of which users make values. Whatever was such a value still is one, so a new member must be optional. */
const MADE_BY_USERS =
  /(Options|Input|Function|Terms|Solution)$|^(Affine|Approximation|Backend|Curvature|Executor|Job|JobResult|LinearConstraint|Model|ObjectiveDescription|PerObjective|Place|Preferences|Problem|Qp|QpEngine|QpHints|QpPoint|Quadratic|Simulation\w+|SparseVector|Status|BackendName|Subproblem|SubproblemMultipliers|Surrogate|Variable)$/

/** One line of TypeScript for each promise in a report: every export, every member, and every value that users make. */
function promisesOf(declarations) {
  const pattern =
    /^export (?:\{ (\w+) \}|(function|const|class|interface|type) (\w+)(<\w+(?: extends|>))?)(.*\{\n[\s\S]*?^\})?/gm
  return [...declarations.matchAll(pattern)].flatMap(([, reexported, kind, declared, generic, body = '']) => {
    const name = reexported ?? declared
    const isExported = `export type { ${name} } from 'TODAY'`
    if (reexported) return [isExported]
    if (kind === 'function' || kind === 'const') return [`void today.${name}`]
    const type = generic ? `${name}<never>` : name
    const members = kind === 'type' ? [] : [...body.matchAll(/^ {4}(?:readonly )?(?!constructor)(\w+)\??[:(<]/gm)]
    return [
      isExported,
      ...members.map(([, member]) => `void ('${member}' satisfies keyof today.${type})`),
      ...(MADE_BY_USERS.test(name) ? [`void ((value: released.${type}): today.${type} => value)`] : []),
    ]
  })
}

/** The broken promises, each with the compiler's reason. `edit` changes the reports first. */
function brokenPromises(copy, edit = (text) => text) {
  const files = readdirSync(join(copy, 'api')).map((report) => {
    const entry = report.replace('.api.md', '')
    const specifier = entry === 'majorant' ? entry : `@majorant/${entry.replace(/^(core|model)-/, '$1/')}`
    const declarations = edit(/```ts\n([\s\S]*)```/.exec(readFileSync(join(copy, 'api', report), 'utf8'))[1])
    writeFileSync(
      join(copy, `released-${entry}.d.mts`),
      declarations.replace(/'@majorant\/(\w+)'/g, "'./released-$1.mjs'"),
    )
    const promises = [...new Set(promisesOf(declarations))].map((line) => line.replace('TODAY', specifier))
    expect(promises, report).not.toEqual([])
    const imports = [
      `import * as today from '${specifier}'`,
      `import type * as released from './released-${entry}.mjs'`,
    ]
    writeFileSync(join(copy, `${entry}.mts`), [...imports, ...promises].join('\n'))
    return `${entry}.mts`
  })
  const lineOf = (file, line) => readFileSync(join(copy, file), 'utf8').split('\n')[line - 1]
  return compile([...files, '--noEmit', '--skipLibCheck'], copy).replace(
    /^([\w-]+\.mts)\((\d+),\d+\)/gm,
    (_, file, line) => `${file}: ${lineOf(file, line)}\n`,
  )
}

describe.each(RELEASES)('the API of %s', (release) => {
  const copy = copyOf(release)

  test('is all still there', () => {
    expect(brokenPromises(copy)).toBe('')
  })

  test('would be missed: a function, a type, a member, a status, and a member that has become required', () => {
    const broken = brokenPromises(copy, (text) =>
      text
        .replace('export function spacing(', 'export function lostFunction(')
        .replace('export interface HighsOptions', 'export interface LostType')
        .replace('readonly feasibilitySteps:', 'readonly lostMember:')
        .replace("'stalled'", "'lost-status'")
        .replace('readonly kind: string;', ''),
    )
    for (const word of ['lostFunction', 'LostType', 'lostMember', 'lost-status', "'kind' is missing"])
      expect(broken).toContain(word)
  })
})
