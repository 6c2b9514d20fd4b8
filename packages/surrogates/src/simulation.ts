import { type Awaitable, type Functions, InputError, type RunContext, type Surrogate } from '@majorant/core'
import { after, requireKnownKeys } from '@majorant/core/plugin'
import { fromSlopes } from './adaptive.js'
import { Differences } from './derivatives/differences.js'
import { requireNumber } from './derivatives/oracle.js'

type Group = 'objectives' | 'constraints' | 'equalities'
const GROUPS: readonly Group[] = ['objectives', 'constraints', 'equalities']

/** Recent points are remembered, so that none is simulated twice, up to this many coordinates in all. */
const MOST_CACHED_NUMBERS = 2e6

/** How many functions of each kind a simulation returns, or their names. */
export interface SimulationOutputs {
  readonly objectives: number | readonly string[]
  readonly constraints?: number | readonly string[]
  readonly equalities?: number | readonly string[]
}

/** The values of each kind, as a list or by name. */
export type SimulationValues = { readonly [G in Group]?: ArrayLike<number> | Readonly<Record<string, number>> }

type FunctionsOf<S> = S extends readonly (infer Name extends string)[] ? Record<Name, Surrogate> : Surrogate[]

interface Output {
  readonly group: Group
  readonly position: number
  readonly name?: string
}

/**
 * Objectives and constraints that one function computes together. It is called once a point, finite differences
 * included. Spread the result into a problem.
 */
export function simulation<const O extends SimulationOutputs>(
  simulate: (x: Float64Array) => Awaitable<SimulationValues>,
  shape: O,
): { [G in keyof O]: FunctionsOf<O[G]> } {
  if (typeof simulate !== 'function' || shape?.objectives === undefined) {
    throw new InputError(
      'simulation needs a function and its outputs, such as simulation(run, { objectives: 2, constraints: 1 }).',
    )
  }
  requireKnownKeys(shape, GROUPS, 'kind of output')
  const outputs = GROUPS.flatMap((group) => outputsOf(group, shape[group]))
  const surrogateOf = (output: Output): Surrogate => ({
    kind: 'adaptive',
    start(run) {
      const { evaluate, differences } = run.shared(outputs, () => startSimulation(simulate, outputs, run))
      const index = outputs.indexOf(output)
      return fromSlopes(
        {
          value: (x) => after(evaluate(x), (values) => values[index]),
          slope: async (y) => (await differences.slopes(y, await evaluate(y)))[index],
          noteStep: (step) => differences.noteStep(step),
        },
        run,
      )
    },
  })
  const functionsOf = (group: Group): Functions => {
    const members = outputs.filter((output) => output.group === group)
    if (typeof shape[group] === 'number') return members.map(surrogateOf)
    return Object.fromEntries(members.map((output) => [output.name, surrogateOf(output)]))
  }
  const groups = GROUPS.filter((group) => shape[group] !== undefined)
  return Object.fromEntries(groups.map((group) => [group, functionsOf(group)])) as { [G in keyof O]: FunctionsOf<O[G]> }
}

function outputsOf(group: Group, shape: number | readonly string[] = 0): Output[] {
  if (Array.isArray(shape)) return shape.map((name, position) => ({ group, position, name }))
  if (typeof shape !== 'number' || !Number.isInteger(shape) || shape < 0) {
    throw new InputError(`simulation: ${group} must be a count or a list of names, but is ${shape}.`)
  }
  return Array.from({ length: shape }, (_, position) => ({ group, position }))
}

function startSimulation(
  simulate: (x: Float64Array) => Awaitable<SimulationValues>,
  outputs: readonly Output[],
  run: RunContext,
): { evaluate: (x: Float64Array) => Awaitable<number[]>; differences: Differences } {
  const recent = new Map<string, Awaitable<number[]>>()
  const capacity = Math.max(8, Math.min(8 * run.size + 64, MOST_CACHED_NUMBERS / run.size))
  const evaluate = (x: Float64Array): Awaitable<number[]> => {
    const key = x.join()
    const values = recent.get(key) ?? after(simulate(x.slice()), (all) => read(all, outputs))
    recent.delete(key)
    recent.set(key, values)
    if (recent.size > capacity) recent.delete(recent.keys().next().value as string)
    return values
  }
  return { evaluate, differences: new Differences(evaluate, run) }
}

/** Refuses a constraint that was returned but not declared, which would otherwise be dropped in silence. */
function read(all: SimulationValues, outputs: readonly Output[]): number[] {
  const values = outputs.map((output) => pick(all, output))
  for (const group of GROUPS) {
    const returned = Object.keys(all[group] ?? []).length
    const declared = outputs.filter((output) => output.group === group).length
    if (returned > declared)
      throw new InputError(
        `The simulation returned ${returned} ${group}, but ${declared} are declared. Declare them all.`,
      )
  }
  return values
}

function pick(all: SimulationValues, { group, position, name }: Output): number {
  const values = all?.[group] as Readonly<Record<string | number, unknown>> | undefined
  if (typeof values !== 'object' || values === null) {
    throw new InputError(`The simulation must return an object with ${group}, such as { ${group}: [1.5] }.`)
  }
  const key = name !== undefined && Object.hasOwn(values, name) ? name : position
  return requireNumber(values[key], `For ${group}[${name ?? position}], the simulation`)
}
