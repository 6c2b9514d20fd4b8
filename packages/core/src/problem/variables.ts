import { InputError } from '../api/errors.js'
import type { Problem, Variable } from '../api/problem.js'
import { didYouMean } from '../suggest.js'
import { type Axis, entryCount } from './entries.js'
import { describeValue } from './validation.js'

const KEYS = ['name', 'size', 'over', 'integer', 'step', 'values']

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 1

/** Whether a variable takes only certain values. It need not have been checked. */
export function isDiscrete(variable: Variable | undefined): boolean {
  return Boolean(variable?.integer) || variable?.step !== undefined || variable?.values !== undefined
}

/** The problem need not have been checked. */
export function hasDiscreteVariables(problem: Problem): boolean {
  return Array.isArray(problem?.variables) && problem.variables.some(isDiscrete)
}

export function checkVariables(variables: readonly Variable[]): void {
  if (!Array.isArray(variables)) throw new InputError("variables must be a list, such as [{ name: 'w', size: 3 }].")
  const names = new Set<string>()
  for (const variable of variables) {
    const name = variable?.name
    if (typeof name !== 'string' || names.has(name))
      throw new InputError(`Each variable needs a name of its own, but one is ${describeValue(name)}.`)
    names.add(name)
    const stray = Object.keys(variable).find((key) => !KEYS.includes(key))
    if (stray) {
      const advice =
        didYouMean(stray, KEYS) || " Give bounds as the problem's lower and upper, and a start as its start."
      throw new InputError(`The variable ${name} has '${stray}', but takes only ${KEYS.join(', ')}.${advice}`)
    }
    checkShape(variable)
    checkAllowedValues(variable)
  }
}

function checkShape(variable: Variable): void {
  const { name, size, over } = variable
  if (size !== undefined && !isCount(size))
    throw new InputError(`The size of ${name} must be a whole number of at least 1.`)
  if (over === undefined) return
  if (!Array.isArray(over) || over.length === 0 || !over.every(isAxis))
    throw new InputError(
      `over of ${name} must hold a list of labels, or a length, for each dimension, as in [['oats', 'rice']] or [2, 3].`,
    )
  for (const axis of over as readonly Axis[]) {
    if (typeof axis === 'number' || new Set(axis).size === axis.length) continue
    const seen = new Set<string>()
    throw new InputError(`${name} has the label '${axis.find((label) => seen.size === seen.add(label).size)}' twice.`)
  }
  if (size !== undefined && size !== entryCount(variable))
    throw new InputError(`${name} has size ${size}, but over gives it ${entryCount(variable)} entries. Leave size out.`)
}

function isAxis(axis: unknown): boolean {
  return Array.isArray(axis) ? axis.length > 0 && axis.every((label) => typeof label === 'string') : isCount(axis)
}

function checkAllowedValues({ name, integer, step, values }: Variable): void {
  if (integer !== undefined && typeof integer !== 'boolean')
    throw new InputError(`integer of ${name} must be true or false, but is ${describeValue(integer)}.`)
  if (step !== undefined && !(Number.isFinite(step) && step > 0))
    throw new InputError(`The step of ${name} must be a positive number, but is ${describeValue(step)}.`)
  if (values !== undefined && !(Array.isArray(values) && values.length > 0 && values.every(Number.isFinite)))
    throw new InputError(`The values of ${name} must be a list of finite numbers, with at least one.`)
  if ([integer || undefined, step, values].filter((given) => given !== undefined).length > 1)
    throw new InputError(`Give ${name} only one of integer, step and values.`)
}
