import type { ModelProblem, Prediction } from '../models/model-problem.js'
import type { Study } from '../study.js'
import { least, sortedBy } from '../vectors.js'
import { Normalization } from './normalization.js'
import { Rays } from './rays.js'

const SEARCH = {
  generations: 5,
  children: 128,
  /** The best point along each of this many rays goes on to the next generation. */
  rays: 64,
  /** Local solves from survivors, besides one for each end of the front. */
  solves: 2,
  /** How far a local solve may go, in unit coordinates. */
  radius: 1,
  /** A mate is the nearest, in the objectives, of this many survivors. */
  mates: 6,
}

export interface ModelFront {
  /** Every point that was tried. */
  readonly candidates: Prediction[]
  /** A spread of the best, or the least infeasible if none is feasible. */
  readonly survivors: Prediction[]
  readonly normalization: Normalization
}

/**
 * The front of the models. Local solves find its ends and a few points between, and blends and mutations fill it in
 * and look for its other pieces. `known` are the objectives of the true front so far.
 */
export async function searchModelFront(
  study: Study,
  model: ModelProblem,
  seeds: readonly Float64Array[],
  known: readonly number[][],
  spreads: readonly number[],
): Promise<ModelFront> {
  const { random, exact } = study
  const candidates: Prediction[] = []
  const rays = new Rays(SEARCH.rays, spreads.length, random)
  let survivors: Prediction[] = []
  let normalization = new Normalization([[...spreads]], spreads)

  async function admit(points: readonly (Float64Array | undefined)[]): Promise<void> {
    const predicted: Prediction[] = []
    for (const x of points) if (x) predicted.push(await model.predict(x))
    candidates.push(...predicted)
    const rivals = [...survivors, ...predicted]
    const feasible = rivals.filter(({ violation }) => violation === 0)
    const vectors = [...known, ...feasible.map(({ objectives }) => objectives)]
    if (vectors.length > 0) normalization = new Normalization(vectors, spreads)
    survivors =
      feasible.length > 0
        ? bestAlong(rays, feasible, normalization)
        : sortedBy(rivals, ({ violation }) => violation).slice(0, SEARCH.rays / 4)
  }

  async function addGeneration(): Promise<void> {
    const children: (Float64Array | undefined)[] = []
    for (let k = 0; k < SEARCH.children; k++) children.push(await exact.project(child(study, survivors, normalization)))
    await admit(children)
  }

  await admit(seeds)
  await addGeneration()
  const solved: (Float64Array | undefined)[] = []
  for (let k = 0; k < spreads.length + SEARCH.solves; k++) {
    const isEnd = k < spreads.length
    const from = isEnd ? (least(survivors, ({ objectives }) => objectives[k]) as Prediction) : random.pick(survivors)
    const weights = normalization.range.map((range, i) => (isEnd && i !== k ? Infinity : range))
    if (from.violation < Infinity)
      solved.push(await model.improve(from.x, { goals: from.objectives, weights, radius: SEARCH.radius }))
    await study.dispatcher.pause()
  }
  await admit(solved)
  for (let generation = 1; generation < SEARCH.generations; generation++) {
    await addGeneration()
    await study.dispatcher.pause()
  }
  return { candidates, survivors, normalization }
}

/** The points that reach farthest along some ray, and the best in each objective. */
function bestAlong(rays: Rays, points: readonly Prediction[], normalization: Normalization): Prediction[] {
  const scaled = points.map(({ objectives }) => normalization.scale(objectives))
  const indices = points.map((_, k) => k)
  const chosen = new Set(normalization.range.map((_, i) => least(indices, (k) => scaled[k][i])))
  for (let ray = 0; ray < rays.count; ray++) chosen.add(least(indices, (k) => -rays.length(scaled[k], ray)))
  return points.filter((_, k) => chosen.has(k))
}

/** A blend of two survivors that are near in the objectives, or one of them with some of its entries moved. */
function child({ space, random }: Study, survivors: readonly Prediction[], normalization: Normalization): Float64Array {
  const parent = random.pick(survivors)
  const draw = random.uniform()
  if (draw < 0.45 && survivors.length > 1) {
    const gap = ({ objectives }: Prediction): number =>
      objectives.reduce((sum, value, i) => sum + Math.abs(value - parent.objectives[i]) / normalization.range[i], 0)
    const mates = Array.from({ length: SEARCH.mates }, () => random.pick(survivors)).filter((mate) => mate !== parent)
    const mate = least(mates, gap) ?? parent
    const toMate = mate.u.map((entry, k) => entry - parent.u[k])
    return space.step(parent.x, toMate, 1.5 * random.uniform() - 0.25)
  }
  const neighbours = draw < 0.6 ? space.neighbours(parent.x) : []
  if (neighbours.length > 0) return random.pick(neighbours)
  const length = 0.5 * 0.005 ** random.uniform()
  const step = draw < 0.8 ? space.axis(random.index(space.size)) : random.direction(space.size)
  return space.step(parent.x, step, length * random.normal())
}
