import { InputError } from '../api/errors.js'
import type { Approximation, Model, Surrogate } from '../api/surrogate.js'
import { Evaluator } from '../evaluation/evaluator.js'
import { difference } from '../linalg/coefficients.js'
import { seededRandom } from '../linalg/random.js'
import { excessOver, isTied, modelValue, scaledLength } from '../models/model.js'
import { finiteStart } from '../phases/initial-point.js'
import { clip } from '../problem/box.js'
import { type Definition, define } from '../problem/definition.js'
import { Scaling } from '../scaling/scaling.js'

export interface SurrogateCheckOptions {
  readonly lower?: number | ArrayLike<number>
  readonly upper?: number | ArrayLike<number>
  readonly size?: number
  /** Unbounded variables are sampled within a few times their size of this point. */
  readonly around?: ArrayLike<number>
  /** How many points to build models at. Default 20. */
  readonly samples?: number
  readonly seed?: number
}

/** A counterexample: the model built at y fails the condition at x. */
export interface SurrogateFailure {
  /** `value` is (A1) and (B1), `upper bound` is (A2) and (B2), and `slope` is (A3) and (B3). */
  readonly condition: 'value' | 'upper bound' | 'slope' | 'convexity'
  readonly message: string
  readonly y: number[]
  readonly x: number[]
}

export interface SurrogateCheck {
  readonly ok: boolean
  /** The first counterexample to each condition. */
  readonly failures: SurrogateFailure[]
}

/** A surrogate that learns gets this many reviews to rise above the function at a point. */
const MOST_REVIEWS = 60
const DISTANCES = [1e-2, 0.1, 0.5, 2]
const NO_VALUE = 'It is NaN or infinite at every point tried. Give bounds and a start where it is defined.'

/**
 * Tests a surrogate against the paper's conditions and for convexity, at seeded random points. A surrogate that learns
 * may be too optimistic at first, but one that has to correct a stated constant or split has failed.
 */
export async function checkSurrogate(surrogate: Surrogate, options: SurrogateCheckOptions): Promise<SurrogateCheck> {
  const { lower, upper, size, around, samples = 20, seed = 1 } = options
  const problem = { objectives: { 'the function': surrogate }, lower, upper, size }
  const given = define(problem, around)
  const centre = await finiteCentre(given)
  if (!centre) {
    const y = [...given.start]
    return { ok: false, failures: [{ condition: 'value', message: NO_VALUE, y, x: y }] }
  }
  const failures = new Map<string, SurrogateFailure>()
  for (let sample = 0; sample < samples; sample++) {
    // Each point gets a new run, so that nothing learnt at one hides a fault at another.
    const random = seededRandom(seed * samples + sample)
    const bench = setUp(define(problem, centre), random)
    const y = sample === 0 ? bench.definition.start : samplePoint(bench, random)
    bench.scaling.follow(y)
    for (const failure of await checkAt(bench, y))
      if (!failures.has(failure.condition)) failures.set(failure.condition, failure)
  }
  return { ok: failures.size === 0, failures: [...failures.values()] }
}

/** A surrogate at work, with no backend. */
interface Bench {
  readonly definition: Definition
  readonly scaling: Scaling
  readonly evaluator: Evaluator
}

function setUp(definition: Definition, random: () => number): Bench {
  const scaling = new Scaling(definition, 'adaptive', random, (scale) => new Evaluator(definition, scale))
  return { definition, scaling, evaluator: scaling.evaluator }
}

/** Where a solve would begin, if it could. */
async function finiteCentre(definition: Definition): Promise<Float64Array | undefined> {
  const bench = setUp({ ...definition, isStartGiven: false }, seededRandom(1))
  const first = await bench.evaluator.evaluate(definition.start)
  try {
    return (await finiteStart(bench, first)).x
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

function samplePoint({ definition, scaling }: Bench, random: () => number): Float64Array {
  const { lower, upper, start } = definition
  return start.map((centre, j) => {
    const [from, to] = [
      Math.max(lower[j], centre - 3 * scaling.scale[j]),
      Math.min(upper[j], centre + 3 * scaling.scale[j]),
    ]
    return Math.min(from + random() * (to - from), to)
  })
}

/** A model at y, and what it takes to question it. */
interface Subject {
  readonly bench: Bench
  readonly approximation: Approximation
  readonly y: Float64Array
  readonly value: number
  readonly model: Model
  /** The size of the function's values and changes near y. */
  readonly size: number
}

async function checkAt(bench: Bench, y: Float64Array): Promise<SurrogateFailure[]> {
  const point = await bench.evaluator.evaluate(y)
  const [value] = point.values
  if (!Number.isFinite(value)) return []
  const [model] = await bench.evaluator.models(point)
  const local = await bench.scaling.modelsAt(point, 'upper')
  const failure = (condition: SurrogateFailure['condition'], message: string, x = y): SurrogateFailure => ({
    condition,
    message,
    y: [...y],
    x: [...x],
  })
  if (typeof local === 'number') return [failure('slope', 'The model is not finite at y, nor near it.')]
  // An infinite slope at a single point is the loop's to handle.
  if (Number.isNaN(modelValue(model, new Float64Array(y.length), bench.scaling.scale))) return []

  const subject = {
    bench,
    approximation: bench.evaluator.approximations[0],
    y,
    value,
    model,
    size: local.slopes[0] + 1e-6 * Math.abs(value),
  }
  const failures: SurrogateFailure[] = []
  const checks = [
    ['value', valueFault],
    ['slope', slopeFault],
    ['convexity', convexityFault],
    ['convexity', claimFault],
    ['upper bound', boundFault],
  ] as const
  for (const [condition, faultAt] of checks) {
    for (const distance of DISTANCES) {
      const x = condition === 'value' ? y : bench.scaling.nearby(y, distance)
      const message = await faultAt(subject, x)
      if (message) failures.push(failure(condition, message, x))
      if (message || condition === 'value') break
    }
  }
  return failures
}

function modelAt({ bench, model, y }: Subject, x: Float64Array): number {
  return modelValue(model, difference(x, y), bench.scaling.scale)
}

function toward({ bench, y }: Subject, x: Float64Array, share: number): Float64Array {
  return clip(
    y.map((entry, j) => entry + share * (x[j] - entry)),
    bench.definition,
  )
}

function valueFault(subject: Subject, y: Float64Array): string | undefined {
  const { value, size } = subject
  const own = modelAt(subject, y)
  return Math.abs(own - value) > 1e-7 * (size + Math.abs(value))
    ? `At y the model is ${own}, but the function is ${value}.`
    : undefined
}

/** The gap between model and function must vanish faster than the step, or end up negligible. */
async function slopeFault(subject: Subject, x: Float64Array): Promise<string | undefined> {
  const { bench, approximation, y, value, model, size } = subject
  const length = scaledLength(difference(x, y), bench.scaling.scale)
  if (length === 0 || isTied(model)) return undefined
  let previous = Number.NaN
  let slopes: number[] = []
  // Near a minimum the value and the slope vanish, but the terms that cancel in them show further off.
  const terms =
    Math.abs(value) + size + (Math.abs((await approximation.value(x)) - value) / Math.min(length, 1) ** 2 || 0)
  for (const step of [1e-4, 1e-5, 1e-6, 1e-7]) {
    const near = toward(subject, x, Math.min(1, step / length))
    slopes = [(modelAt(subject, near) - modelAt(subject, y)) / step, ((await approximation.value(near)) - value) / step]
    const gap = Math.abs(slopes[0] - slopes[1])
    const noise = 1e-5 * size + (64 * Number.EPSILON * terms) / step
    if (!(gap > noise) || (step === 1e-7 && gap < 0.3 * previous)) return undefined
    previous = gap
  }
  // One subgradient cannot show both sides of a kink, so a model of cutting planes may be too low there.
  if (slopes[0] < slopes[1] && model.maxima && approximation.review && y === bench.definition.start) return undefined
  return `From y toward x the model's slope is ${slopes[0].toPrecision(6)}, but the function's is ${slopes[1].toPrecision(6)}. Is the gradient wrong?`
}

function convexityFault(subject: Subject, x: Float64Array): string | undefined {
  const [start, middle, end] = [subject.y, toward(subject, x, 0.5), x].map((point) => modelAt(subject, point))
  const bulge = middle - (start + end) / 2
  const noise = 1e-10 * (subject.size + Math.abs(start) + Math.abs(end))
  return bulge > noise ? `Midway from y to x the model is ${bulge.toPrecision(3)} above its chord.` : undefined
}

/** A claim that the function itself is convex makes results count as global. */
async function claimFault(subject: Subject, x: Float64Array): Promise<string | undefined> {
  const { bench, approximation, value, size } = subject
  if (!bench.definition.isConvex) return undefined
  const middle = await approximation.value(toward(subject, x, 0.5))
  const end = await approximation.value(x)
  const bulge = middle - (value + end) / 2
  return Number.isFinite(bulge) && bulge > 1e-9 * (size + Math.abs(value) + Math.abs(end))
    ? `It is said to be convex, but midway from y to x it is ${bulge.toPrecision(3)} above its chord.`
    : undefined
}

async function boundFault(
  { bench, approximation, y, value, size }: Subject,
  x: Float64Array,
): Promise<string | undefined> {
  const step = difference(x, y)
  let excess = 0
  for (let reviews = 0; reviews <= MOST_REVIEWS; reviews++) {
    const model = await approximation.model(y, value)
    const found = await approximation.value(x)
    if (!Number.isFinite(found)) return undefined
    excess = excessOver(model, found, x, step, bench.scaling.scale)
    const holds = excess <= 1e-9 * size
    approximation.review?.({ verdict: holds ? 'accepted' : 'too-optimistic', point: x, step, value: found, excess })
    const [warning] = bench.evaluator.warnings.values()
    if (warning) return warning.replace(/ The run .*$/, '')
    if (holds) return undefined
    if (!approximation.review) break
  }
  return `At x the function is ${excess.toPrecision(3)} above the model built at y.`
}
