import { InputError, type LinearConstraint, type Problem, type Surrogate, type Variable } from '@majorant/core'
import { didYouMean } from '@majorant/core/internal'
import { Budget } from '../budget.js'
import { quote } from '../fault.js'
import { Document } from '../files/document.js'
import type { Source } from '../files/text.js'
import type { Tree } from '../files/tree.js'
import { Expander } from '../formula/expander.js'
import { parseExpression } from '../formula/parser.js'
import { Matrix, type Value, Variables } from '../formula/values.js'
import { Algebra } from '../graph/algebra.js'
import { Graph } from '../graph/graph.js'
import { formulaIn } from './choice.js'
import { DataReader, type FileReader } from './data.js'
import { FunctionReader } from './functions.js'
import { outputTrees, withOutputs } from './outputs.js'
import { type Declaration, readVariable } from './variables.js'

/** A problem whose variables and functions all have names. */
export interface FileProblem extends Problem {
  readonly variables: readonly Variable[]
  readonly objectives: Readonly<Record<string, Surrogate>>
  readonly constraints: Readonly<Record<string, Surrogate>>
  readonly equalities: Readonly<Record<string, Surrogate>>
  readonly linear: readonly LinearConstraint[]
  /** The values that an outside simulator gives, if the file lists any. */
  readonly outputs?: readonly string[]
}

export interface ParseOptions {
  /** For messages. */
  readonly file?: string
  /** The CSV files that the problem names, by that name. */
  readonly files?: Readonly<Record<string, Source>>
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
export function parseProblem(source: Source, { file, files = {} }: ParseOptions = {}): FileProblem {
  return readProblem(new Document(source, file), (name) => {
    if (Object.hasOwn(files, name)) return { source: files[name], file: name }
    throw new InputError(
      `It is not among the files given.${didYouMean(name, Object.keys(files)) || ' Pass its contents in the option files.'}`,
    )
  })
}

export function readProblem(document: Document, readFile: FileReader): FileProblem {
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

  const data = new DataReader(document, names, budget, readFile, section('parameters'))
  for (const [name, tree] of section('parameters')) declare(name, tree, readParameter(document, data, name, tree))
  const constants = new DataReader(document, new Map(names), budget, readFile)
  const trees = [...section('variables', true)]
  const declarations = trees.map(([name, tree]) => readVariable(document, constants, budget, name, tree))
  const [lower, upper] = [joined(declarations, 'lower'), joined(declarations, 'upper')]
  // A simulator's outputs follow the variables in the graph, without bounds.
  const outputs = outputTrees(document, sections.get('outputs'))
  const extended = (bounds: Float64Array, end: number): Float64Array =>
    outputs.length > 0 ? Float64Array.from([...bounds, ...outputs.map(() => end)]) : bounds
  const algebra = new Algebra(new Graph(extended(lower, -Infinity), extended(upper, Infinity), budget))
  const variables = declarations.map(({ variable }) => variable)
  let first = 0
  for (const [k, { name, size }] of variables.entries()) {
    declare(
      name,
      trees[k][1],
      size === undefined ? document.within(trees[k][1], () => algebra.variable(first)) : new Variables(first, size),
    )
    first += size ?? 1
  }
  for (const [name, tree] of outputs) declare(name, tree, algebra.variable(first++))

  const expander = new Expander(algebra, names)
  expander.upcoming = section('define')
  for (const [name, tree] of section('define'))
    declare(
      name,
      tree,
      document.within(tree, () => expander.value(parseExpression(formulaIn(tree)))),
    )
  requireStableOrder(document, section('objectives'))
  const functions = new FunctionReader(document, constants, expander, lower.length)
  for (const [name, tree] of section('objectives', true)) functions.readObjective(name, tree)
  for (const [name, tree] of section('constraints')) functions.readConstraint(name, tree)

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
  }
  const outputNames = outputs.map(([name]) => name)
  return outputs.length > 0 ? withOutputs(problem, outputNames, functions.outputReaders) : problem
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
  const entries = typeof value === 'number' ? [value] : value instanceof Matrix ? value.entries : value
  if (!entries.every(Number.isFinite)) document.fail(`The parameter ${quote(name)} must be finite.`, tree.at)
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
