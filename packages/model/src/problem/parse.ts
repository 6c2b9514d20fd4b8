import { InputError, type LinearConstraint, type Problem, type Surrogate, type Variable } from '@majorant/core'
import { didYouMean, OUTER_LOOP, type OuterLoop } from '@majorant/core/internal'
import { Budget } from '../budget.js'
import { quote } from '../fault.js'
import { Document } from '../files/document.js'
import type { Source } from '../files/text.js'
import type { Tree } from '../files/tree.js'
import type { Workbook } from '../files/workbook.js'
import { Expander } from '../formula/expander.js'
import { parseExpression } from '../formula/parser.js'
import { flat, isItem, notesOf, type Value } from '../formula/values.js'
import { Algebra } from '../graph/algebra.js'
import { Graph } from '../graph/graph.js'
import { solveByPieces } from '../piecewise/search.js'
import { formulaIn } from './choice.js'
import { DataReader } from './data.js'
import type { FileReader } from './file-parameter.js'
import { FunctionReader } from './functions.js'
import { outputTrees, withOutputs } from './outputs.js'
import { readOverrides } from './overrides.js'
import { Tables } from './table.js'
import { arrayOfVariables, type Declaration, readVariable } from './variables.js'

/** A problem whose variables and functions all have names. */
export interface FileProblem extends Problem {
  readonly variables: readonly Variable[]
  readonly objectives: Readonly<Record<string, Surrogate>>
  readonly constraints: Readonly<Record<string, Surrogate>>
  readonly equalities: Readonly<Record<string, Surrogate>>
  readonly linear: readonly LinearConstraint[]
  /** The values that an outside simulator gives, if the file lists any. */
  readonly outputs?: readonly string[]
  /** What a user should know of how the file was read, if anything. */
  readonly warnings?: readonly string[]
}

export interface ParseOptions {
  /** For messages. */
  readonly file?: string
  /** The data files that the problem names, by that name. */
  readonly files?: Readonly<Record<string, Source | Workbook>>
  /** Values to use in place of the file's own parameters. A text is read as YAML, so it may be a list or a formula. */
  readonly parameters?: Readonly<Record<string, unknown>>
}

const SECTIONS = [
  'name',
  'description',
  'source',
  'parameters',
  'variables',
  'outputs',
  'define',
  'objectives',
  'constraints',
  '$schema',
]
const NAME = /^[\p{L}_][\p{L}\p{M}\d_₀-₉]*$/u

/** Reads a problem file's YAML or JSON. It needs no file system, and nothing in the text can run code. */
export function parseProblem(source: Source, { file, files = {}, parameters }: ParseOptions = {}): FileProblem {
  const document = new Document(source, file)
  return readProblem(document, readOverrides(document, parameters), (name) => {
    if (Object.hasOwn(files, name)) return { source: files[name], file: name }
    throw new InputError(
      `It is not among the files given.${didYouMean(name, Object.keys(files)) || ' Pass its contents in the option files.'}`,
    )
  })
}

export function readProblem(
  document: Document,
  overrides: ReadonlyMap<string, Document>,
  readFile: FileReader,
): FileProblem {
  const sections = document.mapping(document.root, 'a problem file', SECTIONS)
  const section = (key: string, isNeeded = false): Map<string, Tree> => {
    const entries = document.mapping(sections.get(key), key)
    if (isNeeded && entries.size === 0)
      document.fail(
        `The problem has no ${key}. Give at least one under ${key}.`,
        (sections.get(key) ?? document.root).at,
      )
    return entries
  }
  const budget = new Budget()
  const names = new Map<string, Value>()
  const declare = (name: string, { keyAt, at }: Tree, value: Value): void => {
    if (name === 'for' || name === 'in')
      document.fail(`${quote(name)} is reserved for loops. Rename it, say to ${quote(`${name}_`)}.`, keyAt ?? at)
    if (!NAME.test(name)) {
      document.fail(
        `${quote(name)} cannot be used in formulas. Use letters, digits and _, beginning with a letter.`,
        keyAt ?? at,
      )
    }
    if (names.has(name)) document.fail(`The name ${quote(name)} is already taken. Rename one of the two.`, keyAt ?? at)
    names.set(name, value)
  }

  const warnings = new Set<string>()
  const context = { budget, readFile, warnings, tables: new Tables(warnings) }
  for (const [name, tree] of section('parameters')) {
    const override = overrides.get(name)
    const data = new DataReader(override ?? document, names, context, section('parameters'))
    declare(name, tree, readParameter(override ?? document, data, name, override?.root ?? tree))
  }
  const constants = new DataReader(document, new Map(names), context)
  const trees = [...section('variables', true)]
  const declarations = trees.map(([name, tree]) => readVariable(document, constants, context, name, tree))
  const [lower, upper] = [joined(declarations, 'lower'), joined(declarations, 'upper')]
  // A simulator's outputs follow the variables in the graph, without bounds.
  const outputs = outputTrees(document, sections.get('outputs'))
  const extended = (bounds: Float64Array, end: number): Float64Array =>
    outputs.length > 0 ? Float64Array.from([...bounds, ...outputs.map(() => end)]) : bounds
  const algebra = new Algebra(new Graph(extended(lower, -Infinity), extended(upper, Infinity), budget))
  const variables = declarations.map(({ variable }) => variable)
  let first = 0
  for (const [k, { variable, axes }] of declarations.entries()) {
    const { name, size } = variable
    declare(
      name,
      trees[k][1],
      size === undefined ? document.within(trees[k][1], () => algebra.variable(first)) : arrayOfVariables(first, axes),
    )
    first += size ?? 1
  }
  for (const [name, tree] of outputs) declare(name, tree, algebra.variable(first++))

  const expander = new Expander(algebra, names, warnings)
  expander.upcoming = section('define')
  for (const [name, tree] of section('define'))
    declare(
      name,
      tree,
      document.within(tree, () => expander.value(parseExpression(formulaIn(tree)))),
    )
  requireStableOrder(document, section('objectives'))
  const functions = new FunctionReader(document, constants, expander, variables)
  for (const [name, tree] of section('objectives', true)) functions.readObjective(name, tree)
  for (const [name, tree] of section('constraints')) functions.readConstraint(name, tree)

  budget.close()

  const title = sections.get('name')?.value
  const problem: FileProblem = {
    name: typeof title === 'string' || typeof title === 'number' ? String(title) : undefined,
    variables,
    lower,
    upper,
    start: Object.fromEntries(declarations.flatMap(({ variable, start }) => (start ? [[variable.name, start]] : []))),
    objectives: Object.fromEntries(functions.objectives),
    constraints: Object.fromEntries(functions.constraints),
    equalities: Object.fromEntries(functions.equalities),
    linear: functions.linear,
    ...(warnings.size > 0 && { warnings: [...warnings] }),
  }
  const outputNames = outputs.map(([name]) => name)
  if (outputs.length > 0) return withOutputs(problem, outputNames, functions.outputReaders)
  const { jumps } = functions
  const loop: OuterLoop = (whole, options) => solveByPieces(jumps, whole, options)
  return jumps.count > 0 ? Object.assign(problem, { [OUTER_LOOP]: loop }) : problem
}

/** JavaScript puts whole-number keys first and in rising order, and lists of goals or weights follow that order. */
function requireStableOrder(document: Document, objectives: ReadonlyMap<string, Tree>): void {
  const written = [...objectives.keys()]
  const moved = Object.keys(Object.fromEntries(objectives)).find((name, k) => name !== written[k])
  if (moved === undefined) return
  const { keyAt, at } = objectives.get(moved) as Tree
  document.fail(
    `An objective named by a whole number cannot keep this place in the order. Rename ${quote(moved)}, say to ${quote(`f${moved}`)}.`,
    keyAt ?? at,
  )
}

function readParameter(document: Document, data: DataReader, name: string, tree: Tree): Value {
  const value = data.read(tree, `the parameter ${quote(name)}`)
  const entries = isItem(value) ? [value] : flat(value)
  const isInfinite = (entry: unknown): boolean => entry === Infinity || entry === -Infinity
  if (!notesOf(value).table && Array.prototype.some.call(entries, isInfinite))
    document.fail(`The parameter ${quote(name)} must be finite.`, tree.at)
  return value
}

function joined(declarations: readonly Declaration[], side: 'lower' | 'upper'): Float64Array {
  const bounds = new Float64Array(declarations.reduce((size, declaration) => size + declaration[side].length, 0))
  let offset = 0
  for (const declaration of declarations) {
    bounds.set(declaration[side], offset)
    offset += declaration[side].length
  }
  return bounds
}
