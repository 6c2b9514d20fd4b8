import {
  type Approximation,
  InputError,
  type LinearConstraint,
  type Model,
  type Problem,
  type RunContext,
  type SparseVector,
  type Surrogate,
} from '@majorant/core'
import { listNames } from '@majorant/core/internal'
import { after, dot, inTurn } from '@majorant/core/plugin'
import { adaptive } from '@majorant/surrogates'
import { outputSurrogates } from '@majorant/surrogates/internal'
import { writtenOut } from '../families/members.js'
import type { Document } from '../files/document.js'
import { itemsOf, type Tree } from '../files/tree.js'
import type { Algebra, Scalar } from '../graph/algebra.js'
import { type Node, nodesUnder } from '../graph/node.js'
import { chainRule } from './chain-rule.js'

/** What is needed of a file's problem. Its functions and linear rows take the variables and then the outputs. */
interface ExtendedProblem extends Problem {
  readonly objectives: Readonly<Record<string, Surrogate>>
  readonly constraints: Readonly<Record<string, Surrogate>>
  readonly equalities: Readonly<Record<string, Surrogate>>
  readonly linear: readonly LinearConstraint[]
}

/** The names under `outputs`, each with its place. */
export function outputTrees(document: Document, tree: Tree | undefined): [string, Tree][] {
  if (!tree || tree.value === null) return []
  const refuse = (at: Tree['at']): never =>
    document.fail('outputs must be a list of names, such as outputs: [mass, stress].', at)
  return (itemsOf(tree) ?? refuse(tree.at)).map((entry) =>
    typeof entry.value === 'string' ? [entry.value, entry] : refuse(entry.at),
  )
}

/** Whether a formula uses an entry of the graph's point past the `size` variables. */
export function readsOutputs(algebra: Algebra, formulas: readonly Scalar[], size: number): boolean {
  if (algebra.graph.size === size) return false
  const isOutput = ({ op, constant, vector }: Node): boolean =>
    op === 'variable' ? constant >= size : op === 'dot' && (vector?.indices.at(-1) ?? 0) >= size
  return formulas.some((formula) => nodesUnder(algebra.nodeOf(writtenOut(algebra, formula))).some(isOutput))
}

/**
 * Makes functions of the variables alone from those of the variables and a simulator's outputs. `readers` are the ones
 * that use an output. The others stay exact and never call the simulator.
 */
export function withOutputs<P extends ExtendedProblem>(
  problem: P,
  outputs: readonly string[],
  readers: ReadonlySet<Surrogate>,
): P & { readonly outputs: readonly string[] } {
  const size = (problem.lower as Float64Array).length
  const inner = outputSurrogates({ key: outputs, outputs, call: () => refuseWithoutSimulator(outputs) })
  const composeAll = (functions: Readonly<Record<string, Surrogate>>): [string, Surrogate][] =>
    Object.entries(functions).map(([name, f]) => [name, composed(f, readers.has(f) ? inner : [], outputs.length)])
  const constraints = composeAll(problem.constraints)
  const equalities = composeAll(problem.equalities)
  const linear: LinearConstraint[] = []
  for (const row of problem.linear) {
    const { name = '', min = -Infinity, max = Infinity } = row
    const coefficients = row.coefficients as SparseVector
    const side = (sign: number, limit: number): Surrogate =>
      composed(affine(coefficients, sign, limit), inner, outputs.length)
    const isRange = min > -Infinity && max < Infinity
    if (coefficients.indices.every((j) => j < size)) linear.push(row)
    else if (min === max) equalities.push([name, side(1, max)])
    else {
      if (min > -Infinity) constraints.push([isRange ? `${name} (lower)` : name, side(-1, min)])
      if (max < Infinity) constraints.push([isRange ? `${name} (upper)` : name, side(1, max)])
    }
  }
  return {
    ...problem,
    outputs,
    objectives: Object.fromEntries(composeAll(problem.objectives)),
    constraints: Object.fromEntries(constraints),
    equalities: Object.fromEntries(equalities),
    linear,
  }
}

function refuseWithoutSimulator(outputs: readonly string[]): never {
  throw new InputError(
    `The outputs ${listNames(outputs)} come from a simulator, and none is given. Use solve or front with --simulator COMMAND, or in code with the option simulator.`,
  )
}

/** z ↦ sign · (coefficients · z − limit) */
function affine({ indices, values }: SparseVector, sign: number, limit: number): Surrogate {
  const gradient = { indices, values: values.map((value) => sign * value) }
  const approximation: Approximation = {
    value: (z) => dot(gradient, z) - sign * limit,
    model: (_, constant) => ({ constant, gradient }),
  }
  return { kind: 'linear', start: () => approximation }
}

/** x ↦ outer(x, inner(x)). With no inner functions, the `count` outputs are 0. */
function composed(outer: Surrogate, inner: readonly Surrogate[], count: number): Surrogate {
  const start = (run: RunContext): Approximation => {
    const { size } = run
    const extended = (head: Float64Array, tail: number): Float64Array => {
      const z = new Float64Array(size + count).fill(tail)
      z.set(head)
      return z
    }
    const scale = extended(run.scale, 1)
    const box = { size: size + count, lower: extended(run.lower, -Infinity), upper: extended(run.upper, Infinity) }
    const formula = outer.start(Object.create(run, Object.getOwnPropertyDescriptors({ ...box, scale })))
    const parts = inner.map((output) => output.start(run))
    const withValues = (x: Float64Array) =>
      after(
        inTurn(parts, (part) => part.value(x)),
        (values) => {
          const z = extended(x, 0)
          z.set(values, size)
          return z
        },
      )
    return {
      value: (x) => after(withValues(x), (z) => formula.value(z)),
      async model(y, value): Promise<Model> {
        const z = await withValues(y)
        scale.set(run.scale)
        for (let k = size; k < z.length; k++) scale[k] = Math.abs(z[k]) || 1
        const models = await inTurn(parts, (part, k) => part.model(y, z[size + k]))
        return chainRule(await formula.model(z, value), models, size, count)
      },
      review(review) {
        // The parts' own safety terms are unused, so they hear only that a step was taken.
        for (const part of parts) part.review?.({ ...review, verdict: 'accepted', excess: 0 })
      },
    }
  }
  const { kind, maximized, convex } = outer
  const derivativeFree = inner.length > 0
  return { ...adaptive({ kind, maximized, start, convex: convex && !derivativeFree }), derivativeFree }
}
