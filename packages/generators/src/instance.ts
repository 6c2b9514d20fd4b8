import type { Surrogate } from '@majorant/core'
import { dot, seededRandom } from '@majorant/core/plugin'
import { dc, lipschitz, quadratic } from '@majorant/surrogates'
import { drawFunctions, type RankOneFunction } from './functions.js'
import { type PaperOptions, readOptions, requireWhole } from './options.js'
import { drawStart } from './starts.js'

export interface PaperInstance {
  /** Ready for `solve`. */
  readonly problem: {
    readonly name: string
    readonly size: number
    readonly lower: number
    readonly upper: number
    readonly objectives: readonly Surrogate[]
    readonly constraints: readonly Surrogate[]
  }
  /** The numbers behind the problem's functions, in the same order. */
  readonly data: { readonly objectives: readonly RankOneFunction[]; readonly constraints: readonly RankOneFunction[] }
  /** The instance's first `count` feasible starts, ten by default. */
  starts(count?: number): number[][]
}

/** A random problem of the paper's section 6.1. */
export function paperInstance(options: PaperOptions): PaperInstance {
  const settings = readOptions(options)
  const { type, seed, size, shifted, surrogates } = settings
  const random = seededRandom(seed)
  const seedOfStarts = random() * 2 ** 32
  const data = drawFunctions(settings, random)
  const surrogate = surrogates === 'paper' ? published : automatic
  return {
    problem: {
      name: `Type ${type}${shifted ? ' (shifted)' : ''}, seed ${seed}`,
      size,
      lower: 0,
      upper: 10,
      objectives: data.objectives.map(surrogate),
      constraints: data.constraints.map(surrogate),
    },
    data,
    starts(count = 10) {
      requireWhole('number of starts', count, 0)
      const stream = seededRandom(seedOfStarts)
      return Array.from({ length: count }, () => drawStart(data.constraints, size, stream))
    },
  }
}

/** Example 3.2, where the largest eigenvalue of LᵀL is |L|², or Example 3.3. */
function published({ factor, negativeFactor, linear, constant }: RankOneFunction): Surrogate {
  const convex = quadratic({ factors: [factor], linear, constant })
  return negativeFactor ? dc(convex, quadratic({ factors: [negativeFactor] })) : lipschitz(convex, dot(factor, factor))
}

function automatic({ factor, negativeFactor, linear, constant }: RankOneFunction): Surrogate {
  return quadratic({ factors: [factor], negativeFactors: negativeFactor ? [negativeFactor] : [], linear, constant })
}
