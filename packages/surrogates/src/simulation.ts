import { type Awaitable, type Functions, InputError, type RunContext, type Surrogate } from '@majorant/core'
import { after, requireKnownKeys } from '@majorant/core/plugin'
import { fromSlopes } from './adaptive.js'
import { type BlackBox, outputOf, type StandIn, standInOf } from './black-box.js'
import { Differences } from './derivatives/differences.js'
import { oracleOf, requireNumber } from './derivatives/oracle.js'
import { withRecentValues } from './recent-values.js'

type Group = 'objectives' | 'constraints' | 'equalities'
const GROUPS: readonly Group[] = ['objectives', 'constraints', 'equalities']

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
 * included. Spread the result into a problem. In a run with `callSeconds`, its second argument is an `AbortSignal`
 * that is set when the call is given up.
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
  const surrogates = outputSurrogates({
    key: outputs,
    outputs: outputs.map(({ group, position, name }) => name ?? `${group}[${position}]`),
    code: simulate,
    call: (x, signal) =>
      after(Reflect.apply(simulate, undefined, signal ? [x, signal] : [x]), (all) => read(all, outputs)),
  })
  const surrogateOf = (output: Output): Surrogate => surrogates[outputs.indexOf(output)]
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

/** A surrogate for each output of a black box. Within a run they share its calls. */
export function outputSurrogates(box: BlackBox & { readonly outputs: readonly string[] }): Surrogate[] {
  return box.outputs.map((_, index) => ({
    kind: 'adaptive',
    derivativeFree: true,
    start(run) {
      const standIn = standInOf(box, run)
      if (standIn?.gradient) return fromSlopes(oracleOf(outputOf(standIn, index), run), run)
      const { evaluate, differences } = run.shared(box, () => startSimulation(box, standIn, run))
      return fromSlopes(
        {
          value: (x) => after(evaluate(x), (values) => values[index]),
          slope: async (y) => (await differences.slopes(y, await evaluate(y)))[index],
          noteStep: (step) => differences.noteStep(step),
        },
        run,
      )
    },
  }))
}

function startSimulation(
  box: BlackBox,
  standIn: StandIn | undefined,
  run: RunContext,
): { evaluate: StandIn['values']; differences: Differences } {
  const evaluate = withRecentValues(standIn?.values ?? ((x) => box.call(x) as Awaitable<number[]>), run.size)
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
