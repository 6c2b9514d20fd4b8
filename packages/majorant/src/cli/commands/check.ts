import { inspect, type Problem, type ProblemView, type Surrogate } from '@majorant/core'
import { hasDiscreteVariables } from '@majorant/core/internal'
import type { SurrogateFailure } from '@majorant/core/testing'
import type { FileProblem } from '@majorant/model'
import { withListsSplit } from '@majorant/surrogates/internal'
import { readingWarnings } from '../../problem.js'
import { figure } from '../../report/figures.js'
import { failuresOf } from '../examine.js'
import { type InputFlags, inFile, loadInputs } from '../inputs.js'
import { exitWith, print, printJson } from '../output.js'
import { table } from '../text/table.js'

interface Finding {
  readonly name: string
  readonly role: 'objective' | 'constraint' | 'equality'
  readonly surrogate: string
  /** For an objective that is maximised, of its negative. */
  readonly convex: boolean
  readonly holds: boolean
  readonly failures: SurrogateFailure[]
  /** Why it was not tested, if it was not. */
  readonly untested?: string
}

const GROUPS = [
  ['objectives', 'objective'],
  ['constraints', 'constraint'],
  ['equalities', 'equality'],
] as const

export async function checkCommand(file: string, flags: InputFlags): Promise<void> {
  const { problem: whole, title } = await loadInputs(file, flags)
  const problem = await inFile(file, () => withListsSplit(whole))
  const view = await inFile(file, () => inspect(problem))
  const functions = await inFile(file, () => examine(problem, view))
  const ok = functions.every(({ holds }) => holds)
  exitWith(ok)
  const warnings = readingWarnings(problem)
  if (flags.json) return printJson({ ok, variables: view.size, convex: view.convex, functions, warnings })

  const rows = functions.map(({ name, role, surrogate, convex, holds, untested }) => [
    name,
    role,
    surrogate,
    convex ? 'yes' : 'not known',
    untested ? `not tested: ${untested}` : holds ? 'holds' : 'FAILS',
  ])
  const point = (x: number[]): string =>
    `[${x
      .slice(0, 6)
      .map((entry) => figure(entry, 4))
      .join(', ')}${x.length > 6 ? ', …' : ''}]`
  const faults = functions.flatMap(({ name, failures }) =>
    failures.map(({ message, y, x }) => {
      const where = x === y ? '' : ` Here y = ${point(y)} and x = ${point(x)}.`
      return `${name}: ${message}${where}`
    }),
  )
  print(
    `${title}. Variables: ${view.size}.`,
    ...warnings.map((warning) => `Warning: ${warning}`),
    '',
    table([['Function', 'Role', 'Surrogate', 'Convex', 'Check'], ...rows], 5),
    '',
    ...faults,
  )
  if (ok)
    print(
      `No fault was found at the points tried. ${view.convex ? 'The problem is convex, so a solution is the best anywhere.' : 'The problem is not known to be convex, so a solution may be only the best nearby.'}`,
    )
}

async function examine(problem: Problem, view: ProblemView): Promise<Finding[]> {
  const functions = GROUPS.flatMap(([group, role]) =>
    Object.entries<Surrogate>(problem[group] ?? []).map(([key, surrogate]) => ({
      name: Array.isArray(problem[group]) ? `${group}[${key}]` : key,
      role,
      surrogate,
    })),
  )
  // Large problems get fewer points, so that the check stays quick.
  const samples = Math.max(1, Math.min(20, Math.floor(50_000 / (view.size * functions.length))))
  const findings: Finding[] = []
  for (const { name, role, surrogate } of functions) {
    const untested = reasonNotToTest(surrogate, problem)
    const failures = untested ? [] : await failuresOf(name, surrogate, view, samples)
    const holds = failures.length === 0
    findings.push({
      name,
      role,
      surrogate: surrogate.kind,
      convex: surrogate.convex === true,
      holds,
      failures,
      untested,
    })
  }
  for (const [k, { name = `linear[${k}]`, min, max }] of (problem.linear ?? []).entries()) {
    findings.push({
      name,
      role: min === max ? 'equality' : 'constraint',
      surrogate: 'linear',
      convex: true,
      holds: true,
      failures: [],
    })
  }
  return findings
}

function reasonNotToTest({ kind, derivativeFree }: Surrogate, problem: Problem): string | undefined {
  if (kind === 'piecewise') return 'it jumps, and is solved piece by piece'
  if (derivativeFree && (problem as FileProblem).outputs) return 'it needs the simulator'
  return derivativeFree && hasDiscreteVariables(problem) ? 'it may be called only at allowed values' : undefined
}
