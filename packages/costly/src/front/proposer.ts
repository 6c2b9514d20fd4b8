import { FailureOdds } from '../models/failure-model.js'
import { Fitter } from '../models/fitter.js'
import { ModelProblem, type Prediction } from '../models/model-problem.js'
import { farthestPoint } from '../sampling.js'
import { type Design, isDesign, isFailure, type Outcome, type Site, type Study } from '../study.js'
import { clearance, sortedBy } from '../vectors.js'
import { type ModelFront, searchModelFront } from './model-front.js'
import { Rays } from './rays.js'
import { trainingSet } from './training-set.js'
import { frontOf, thinned, typicalSpreads } from './true-front.js'

const PROPOSAL = {
  rays: 768,
  /** The share of a batch that goes where little is known: more, the fewer of the `latest` calls have joined the front. */
  exploration: { least: 1 / 8, most: 1 / 2, latest: 24, goodRate: 0.5 },
  /** Of those, this share goes anywhere in the box. The rest lie between two distances from one of the best points. */
  scatter: { anywhere: 0.15, nearest: 0.03, farthest: 0.25 },
  /** How many points of a batch get a local solve on the models, and how far that may move them. */
  solves: 7,
  radius: 0.25,
  /** No point is proposed this near a known one, in unit coordinates. */
  leastGap: 1e-4,
  /** At most this many designs start the search of the models. */
  seeds: 128,
}

/** Proposes the batches of a front: points of the models' front by their gain in hypervolume, and a few far from all. */
export class FrontProposer {
  readonly fitter: Fitter
  private survivors: Float64Array[] = []

  constructor(private readonly study: Study) {
    this.fitter = new Fitter(study.space)
  }

  /** The next batch, from the `known` outcomes alone. The `pending` points count as the models predict them. */
  async propose(known: readonly Outcome[], pending: readonly Float64Array[]): Promise<Float64Array[]> {
    const { study, fitter } = this
    const { batch } = study.settings
    const designs = known.filter(isDesign)
    const front = frontOf(designs)
    const sites = trainingSet(designs, front, 2 * batch)
    const failures = known.filter(isFailure)
    const odds = failures.length > 0 ? new FailureOdds(study.space, sites, failures) : undefined
    const model = await ModelProblem.of(study, sites, odds, fitter.fit(sites))
    await study.dispatcher.pause()

    const outline = thinned(front, PROPOSAL.seeds)
    const seeds = [...outline, ...sites.slice(0, PROPOSAL.seeds / 2)].map(({ x }) => x)
    const vectors = outline.map(({ objectives }) => objectives)
    const found = await searchModelFront(study, model, [...this.survivors, ...seeds], vectors, typicalSpreads(designs))
    this.survivors = found.survivors.map(({ x }) => x)

    const picker = new Picker(study, model, found, [
      ...known.map(({ u }) => u),
      ...pending.map((x) => study.space.toUnit(x)),
    ])
    for (const { objectives } of front) picker.count(objectives)
    for (const x of pending) picker.expect(await model.predict(x))
    const explorations = Math.floor(batch * explorationShare(known, front) + study.random.uniform())
    if (study.composition.equalities.length > 0) await picker.restore(designs.slice(-batch), batch / 2)
    await picker.exploit(batch - explorations)
    await picker.explore(batch, front.length > 0 ? front : found.survivors)
    return picker.picks
  }
}

function explorationShare(known: readonly Outcome[], front: readonly Outcome[]): number {
  const { least, most, latest, goodRate } = PROPOSAL.exploration
  const recent = known.slice(-latest)
  const rate = recent.filter((outcome) => front.includes(outcome)).length / recent.length
  return Math.max(least, most - ((most - least) * rate) / goodRate)
}

/** Fills one batch. */
class Picker {
  readonly picks: Float64Array[] = []
  private readonly rays: Rays

  constructor(
    private readonly study: Study,
    private readonly model: ModelProblem,
    private readonly found: ModelFront,
    /** Every point that is known, pending or picked, in unit coordinates. */
    private readonly taken: Float64Array[],
  ) {
    this.rays = new Rays(PROPOSAL.rays, found.normalization.range.length, study.random)
  }

  count(objectives: readonly number[]): void {
    this.rays.add(this.found.normalization.scale(objectives))
  }

  expect({ objectives, violation }: Prediction): void {
    if (violation === 0) this.count(objectives)
  }

  /** A call misses a costly equality by the model's error. A second one close by, on the better model, misses far less. */
  async restore(latest: readonly Design[], count: number): Promise<void> {
    const missed = latest.filter(({ isFeasible }) => !isFeasible)
    for (const design of sortedBy(missed, ({ maxViolation }) => maxViolation)) {
      const x = this.picks.length < count && (await this.model.restore(design.x))
      if (x && !this.study.isKnown(x)) this.pick(await this.model.predict(x))
    }
  }

  /** Greedily by gain. A gain can only fall as points are added, so few need working out again. */
  async exploit(count: number): Promise<void> {
    const { candidates, survivors } = this.found
    const isFeasible = survivors[0].violation === 0
    const queue = (isFeasible ? candidates.filter(({ violation }) => violation === 0) : survivors)
      .map((candidate) => ({ candidate, gain: isFeasible ? this.gain(candidate) : 1 / candidate.violation }))
      .filter(({ gain }) => gain > 0)
      .sort((a, b) => a.gain - b.gain)
    const hasEqualities = this.study.composition.equalities.length > 0
    for (let solves = 0; this.picks.length < count && queue.length > 0; ) {
      const { candidate, gain: earlier } = queue.pop() as (typeof queue)[number]
      const gain = isFeasible ? this.gain(candidate) : earlier
      if (gain < (queue.at(-1)?.gain ?? 0)) {
        if (gain > 0) queue.splice(queue.findLastIndex((other) => other.gain < gain) + 1, 0, { candidate, gain })
      } else if (gain > 0 && this.isNew(candidate)) {
        const isSolved = isFeasible && (hasEqualities || solves++ < PROPOSAL.solves)
        this.pick(isSolved ? await this.solved(candidate) : candidate)
      }
    }
  }

  /** Points far from all others, which the models had no part in choosing. */
  async explore(count: number, best: readonly Site[]): Promise<void> {
    const { study, model } = this
    const { space, random } = study
    const { anywhere, nearest, farthest } = PROPOSAL.scatter
    for (let tries = 0; this.picks.length < count && tries < 2 * count; tries++) {
      const reach = farthest * (nearest / farthest) ** random.uniform()
      const isAlongAxis = random.uniform() < 0.5
      const direction = (): Float64Array =>
        isAlongAxis
          ? space.axis(random.index(space.size)).map((entry) => entry * random.pick([1, -1]))
          : random.direction(space.size)
      const draw =
        random.uniform() < anywhere
          ? () => space.fromUnit(space.free.map(() => random.uniform()))
          : () => space.step(random.pick(best).x, direction(), reach)
      const site = await farthestPoint(study, draw, this.taken, ({ x }) => !model.isLikelyToFail(x))
      if (site) this.take(site)
    }
  }

  private async solved(candidate: Prediction): Promise<Prediction> {
    const target = { goals: candidate.objectives, weights: this.found.normalization.range, radius: PROPOSAL.radius }
    const x = await this.model.improve(candidate.x, target)
    await this.study.dispatcher.pause()
    const solved = x && (await this.model.predict(x))
    // A solve keeps the margins of its start, so it may end a little past those of its answer.
    return solved && solved.violation < Infinity && this.isNew(solved) && this.gain(solved) > this.gain(candidate) / 2
      ? { ...solved, violation: 0 }
      : candidate
  }

  private gain({ objectives }: Prediction): number {
    return this.rays.gain(this.found.normalization.scale(objectives))
  }

  private isNew({ u }: Site): boolean {
    return clearance(u, this.taken) > PROPOSAL.leastGap
  }

  private pick(prediction: Prediction): void {
    this.take(prediction)
    this.expect(prediction)
  }

  private take({ x, u }: Site): void {
    this.picks.push(x)
    this.taken.push(u)
  }
}
