import { type Awaitable, InputError, type RunContext } from '@majorant/core'
import { after } from '@majorant/core/plugin'
import { standInFor } from '../black-box.js'
import type { ScalarFunction, SmoothFunction, SubgradientFunction } from '../functions.js'
import { copyList } from '../input.js'
import { Differences, type Slope } from './differences.js'

/** Values and slopes of a user's function within one run, checked, and estimated where the user gives none. */
export interface Oracle {
  value(x: Float64Array): Awaitable<number>
  slope(y: Float64Array, value: number): Awaitable<Slope>
  /** Tells of a step that was tried, so that finite differences can sharpen as steps shorten. */
  noteStep?(step: Float64Array): void
}

export function oracleOf(f: ScalarFunction | SmoothFunction | SubgradientFunction, run: RunContext): Oracle {
  const given = standInFor(f, run)
  const value = (x: Float64Array): Awaitable<number> =>
    after(given.value(x.slice()), (result) => requireNumber(result, run.name))
  const gradient = ('subgradient' in given ? given.subgradient : (given as SmoothFunction).gradient)?.bind(given)
  if (gradient) {
    const read = (result: ArrayLike<number>): Slope => {
      const slopes = copyList(result, `The gradient of ${run.name}`, run.size)
      for (let j = 0; j < slopes.length; j++)
        if (run.lower[j] === run.upper[j] && !Number.isFinite(slopes[j])) slopes[j] = 0
      return { gradient: slopes, noise: 0 }
    }
    return { value, slope: (y) => after(gradient(y.slice()), read) }
  }
  const differences = new Differences((x) => after(value(x), (result) => [result]), run)
  return {
    value,
    slope: async (y, at) => (await differences.slopes(y, [at]))[0],
    noteStep: (step) => differences.noteStep(step),
  }
}

export function requireNumber(result: unknown, name: string): number {
  if (typeof result === 'number') return result
  const got =
    typeof result === 'object' && result !== null ? 'an object or a list' : `${typeof result} ${result ?? ''}`.trim()
  throw new InputError(`${name} must return a number, but returned ${got}.`)
}
