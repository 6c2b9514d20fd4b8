import { seededRandom } from '@majorant/core/plugin'
import { hypervolume, nondominated } from '@majorant/front'
import { cumsum, range } from 'd3-array'
import type { Call, FrontData } from '../../src/report/data.js'
import { domainOf, rangeOf } from '../charts/ticks.js'

/** In objectives scaled to run from 0 to 1 over the front. */
const REFERENCE = 1.1
const MOST_EXACT_OBJECTIVES = 3
const CHECKPOINTS = 150
const SAMPLES = 10_000

export type Progress = [calls: number, share: number][]

/** The hypervolume of the feasible calls so far, as a share of that of them all. */
export function hypervolumeByCalls(
  { objectives, designs }: Pick<FrontData, 'objectives' | 'designs'>,
  calls: readonly Call[],
): Progress {
  const domains = objectives.map((_, i) => domainOf(rangeOf(designs.map((design) => design.objectives[i]))))
  const vectors = calls.map((call) =>
    call.isFeasible
      ? call.objectives?.map((value, i) => {
          const [least, most] = domains[i]
          return (objectives[i].maximized ? most - value : value - least) / (most - least)
        })
      : undefined,
  )
  const volumes = (objectives.length <= MOST_EXACT_OBJECTIVES ? exactVolumes : sampledVolumes)(
    vectors,
    objectives.length,
  )
  const last = volumes.at(-1)?.[1] || 1
  return [[0, 0], ...volumes.map(([count, volume]): Progress[number] => [count, volume / last])]
}

function exactVolumes(vectors: readonly (number[] | undefined)[], size: number): Progress {
  const stride = Math.ceil(vectors.length / CHECKPOINTS)
  const reference = new Array<number>(size).fill(REFERENCE)
  let best: number[][] = []
  return range(0, vectors.length, stride).map((first) => {
    const batch = vectors.slice(first, first + stride)
    best = nondominated([...best, ...batch.filter((vector) => vector !== undefined)])
    return [first + batch.length, hypervolume(best, reference)]
  })
}

/** One exact volume can take a second here. Crediting random points to the first call that dominates them gives all at once. */
function sampledVolumes(vectors: readonly (number[] | undefined)[], size: number): Progress {
  const random = seededRandom(1)
  const gains = vectors.map(() => 0)
  for (let count = 0; count < SAMPLES; count++) {
    const sample = Array.from({ length: size }, () => REFERENCE * random())
    const first = vectors.findIndex((vector) => vector?.every((value, i) => value <= sample[i]))
    if (first >= 0) gains[first]++
  }
  return Array.from(cumsum(gains), (volume, k) => [k + 1, volume])
}
