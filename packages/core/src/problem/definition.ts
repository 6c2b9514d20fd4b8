import { InputError } from '../api/errors.js'
import type { Functions, PointInput, Problem } from '../api/problem.js'
import type { ObjectiveValues } from '../api/result.js'
import type { Surrogate } from '../api/surrogate.js'
import { didYouMean } from '../suggest.js'
import { Layout } from './layout.js'
import { foldIntoBounds, type LinearDefinition, LinearSide, readLinear } from './linear.js'
import { describeValue, isList, readNumbers } from './validation.js'

export interface FunctionDefinition {
  readonly name: string
  readonly kind: 'objective' | 'inequality' | 'equality'
  readonly surrogate: Surrogate
  /** A side of a linear constraint, which is part of the set C. */
  readonly isLinear: boolean
}

/** A problem that has been checked and laid out flat. */
export interface Definition {
  readonly layout: Layout
  readonly lower: Float64Array
  readonly upper: Float64Array
  /** Within the bounds. */
  readonly start: Float64Array
  /** Whether the user chose every entry of the start. */
  readonly isStartGiven: boolean
  /** The objectives, then the constraints, the equalities and the sides of the linear constraints. */
  readonly functions: readonly FunctionDefinition[]
  readonly objectiveCount: number
  readonly objectivesAreNamed: boolean
  readonly linear: readonly LinearDefinition[]
  readonly isConvex: boolean
  readonly hasNonlinearEqualities: boolean
  /** Some constraint's slopes come from finite differences. */
  readonly hasDifferencedConstraints: boolean
}

const KEYS = [
  'name',
  'objectives',
  'constraints',
  'equalities',
  'linear',
  'lower',
  'upper',
  'variables',
  'size',
  'start',
]
const MOST_VARIABLES = 10_000_000

export function define(problem: Problem, start?: PointInput): Definition {
  requireShape(problem)
  const layout = layoutOf(problem, start)
  const { lower, upper } = readBounds(problem, layout)
  const objectives = readFunctions(problem.objectives, 'objectives', 'objective')
  if (objectives.length === 0) throw new InputError('The problem has no objective. Give at least one under objectives.')
  const functions = [
    ...objectives,
    ...readFunctions(problem.constraints ?? [], 'constraints', 'inequality'),
    ...readFunctions(problem.equalities ?? [], 'equalities', 'equality'),
  ]
  const isConvex = functions.every(({ kind, surrogate }) => kind !== 'equality' && surrogate.convex === true)
  const linear = (problem.linear ?? []).map((constraint, k) => readLinear(constraint, k, layout.size))
  for (const constraint of linear) if (!foldIntoBounds(constraint, lower, upper)) addSides(constraint, functions)

  const x = new Float64Array(layout.size).fill(Number.NaN)
  for (const point of [problem.start, start]) if (point !== undefined) layout.fill(x, point, 'The start')
  const isStartGiven = !x.some(Number.isNaN)
  for (let j = 0; j < x.length; j++) {
    if (Number.isNaN(x[j])) x[j] = Number.isFinite(upper[j] - lower[j]) ? lower[j] / 2 + upper[j] / 2 : 0
    x[j] = Math.min(Math.max(x[j], lower[j]), upper[j])
  }
  const objectivesAreNamed = !Array.isArray(problem.objectives)
  return {
    layout,
    lower,
    upper,
    start: x,
    isStartGiven,
    functions,
    objectiveCount: objectives.length,
    objectivesAreNamed,
    linear,
    isConvex,
    hasDifferencedConstraints: functions.some(
      ({ kind, surrogate }) => kind !== 'objective' && surrogate.derivativeFree,
    ),
    hasNonlinearEqualities: functions.some(({ kind, isLinear }) => kind === 'equality' && !isLinear),
  }
}

/** 1 for an objective that is minimised, −1 for one that is maximised. */
export function signOf({ surrogate }: FunctionDefinition): number {
  return surrogate.maximized ? -1 : 1
}

/** Minimised values in the user's sign and form. */
export function presentObjectives(definition: Definition, values: ArrayLike<number>): ObjectiveValues {
  const objectives = definition.functions.slice(0, definition.objectiveCount)
  const signed = objectives.map((objective, i) => signOf(objective) * values[i] + 0)
  return definition.objectivesAreNamed ? Object.fromEntries(objectives.map(({ name }, i) => [name, signed[i]])) : signed
}

/** The bounds, and the linear constraints that became bounds, hold exactly and so do not count. */
export function maxViolation({ functions, objectiveCount }: Definition, values: ArrayLike<number>): number {
  let largest = 0
  for (let k = objectiveCount; k < functions.length; k++) {
    largest = Math.max(largest, functions[k].kind === 'equality' ? Math.abs(values[k]) : values[k])
  }
  return largest
}

function requireShape(problem: Problem): void {
  if (typeof problem !== 'object' || problem === null || 'then' in problem) {
    const got = problem && typeof problem === 'object' ? 'a promise: await it first' : describeValue(problem)
    throw new InputError(`The problem must be an object with objectives, but is ${got}.`)
  }
  // Other keys may be the user's own notes; a near miss would drop a constraint in silence.
  for (const key of Object.keys(problem)) {
    if (/^(integers?|integrality|intcon|binary)$/.test(key)) {
      throw new InputError(
        `The problem has '${key}'. Mark whole numbers in variables, as in variables: [{ name: 'n', integer: true }].`,
      )
    }
    if (['bounds', 'lb', 'ub', 'min', 'max'].includes(key))
      throw new InputError(`The problem has '${key}'. Give bounds as lower and upper.`)
    const meant = KEYS.includes(key) ? '' : didYouMean(key, KEYS)
    if (meant) throw new InputError(`Unknown key of a problem '${key}'.${meant}`)
  }
  if (problem.linear !== undefined && !Array.isArray(problem.linear)) {
    throw new InputError('linear must be a list of { coefficients, min, max }.')
  }
}

function layoutOf(problem: Problem, start?: PointInput): Layout {
  const lists = [problem.lower, problem.upper, problem.start, start, problem.linear?.[0]?.coefficients]
  const layout = problem.variables
    ? Layout.ofVariables(problem.variables)
    : new Layout(problem.size ?? lists.find((list) => isList(list))?.length ?? Number.NaN)
  if (!Number.isInteger(layout.size) || layout.size < 1) {
    throw new InputError(
      'The number of variables is unknown or not positive. Give size, or the start or a bound as a list.',
    )
  }
  if (layout.size > MOST_VARIABLES)
    throw new InputError(`The problem has ${layout.size} variables; the limit is ${MOST_VARIABLES}.`)
  return layout
}

function readBounds(problem: Problem, layout: Layout): { lower: Float64Array; upper: Float64Array } {
  const lower = readNumbers(problem.lower ?? -Infinity, layout.size, 'lower')
  const upper = readNumbers(problem.upper ?? Infinity, layout.size, 'upper')
  const j = lower.findIndex((bound, j) => bound > upper[j] || bound === Infinity || upper[j] === -Infinity)
  if (j >= 0) {
    throw new InputError(
      `${layout.names()[j]} has lower bound ${lower[j]} and upper bound ${upper[j]}, which no value meets. Are they swapped?`,
    )
  }
  return { lower, upper }
}

function readFunctions(functions: Functions, key: string, kind: FunctionDefinition['kind']): FunctionDefinition[] {
  if (
    typeof functions !== 'object' ||
    functions === null ||
    functions instanceof Map ||
    functions instanceof Set ||
    typeof (functions as Partial<Surrogate>).kind === 'string'
  ) {
    throw new InputError(
      `${key} must be a list of functions, or functions by name, but is ${describeValue(functions)}.`,
    )
  }
  return Object.entries(functions).map(([label, surrogate]) => {
    const name = Array.isArray(functions) ? `${key}[${label}]` : label
    if (typeof surrogate?.start !== 'function') {
      throw new InputError(
        `${name} must be a surrogate, but is ${describeValue(surrogate)}. Wrap a function as adaptive(f).`,
      )
    }
    if (surrogate.maximized && kind !== 'objective')
      throw new InputError(`${name} is a constraint, so it cannot be maximised.`)
    return { name, kind, surrogate, isLinear: false }
  })
}

function addSides({ name, coefficients, min, max, sides }: LinearDefinition, functions: FunctionDefinition[]): void {
  const add = (kind: FunctionDefinition['kind'], limit: number, sign: number): void => {
    sides.push({ index: functions.length, sign })
    functions.push({ name, kind, surrogate: new LinearSide(coefficients, limit, sign), isLinear: true })
  }
  if (max < Infinity) add(min === max ? 'equality' : 'inequality', max, 1)
  if (min > -Infinity && min < max) add('inequality', min, -1)
}
