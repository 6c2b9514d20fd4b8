// Tests of what keeps the local method from trusting finite differences: rounding, noise, kinks and steps.
import { difference } from '@majorant/core/plugin'
import { type Design, isDesign, type Study } from '../study.js'
import { distance, quantile, spreads } from '../vectors.js'

/** Values that all fit in `mostDigits` are rounded, if there are `leastValues` different ones. */
const ROUNDING = { mostDigits: 11, leastValues: 6, sample: 200 }
/** Over steps this short, in unit coordinates, a smooth function's third differences are round-off. */
const NOISE = { step: 1e-6, points: 7, least: 1e-10 }
/** Second differences over these two steps differ a hundredfold on a smooth function, and tenfold across a kink. */
const KINK = { steps: [1e-3, 1e-4], mostRatio: 30, least: 1e-7 }
const FLAT = { step: 2e-3, doublings: 9 }

const listed = (study: Study, outputs: readonly number[]): string =>
  outputs.map((output) => study.composition.outputNames[output]).join(', ')

/** The size against which each output's errors at a design are judged. */
function sizesAt(study: Study, { outputs }: Design): number[] {
  const sample = study.designs.slice(0, 24).map((design) => design.outputs)
  return spreads(sample).map((spread, k) => Math.max(spread, Math.abs(outputs[k])))
}

/** Notes outputs that have few digits. It makes no call. Gives each output's relative precision, 0 if it is full. */
export function noteRounding(study: Study): number[] {
  // A round point may give round values.
  const isRound = (value: number): boolean => Number(value.toPrecision(ROUNDING.mostDigits)) === value
  const designs = study.designs.slice(0, ROUNDING.sample).filter(({ x }) => !x.every(isRound))
  const digits = Array.from(designs[0]?.outputs ?? [], (_, k) => {
    const values = [...new Set(designs.map(({ outputs }) => outputs[k]))]
    if (values.length < ROUNDING.leastValues) return Infinity
    if (values.every(isRound))
      return Math.max(...values.map((value) => value.toExponential().replace(/^-|\.|e.*/g, '').length))
    return values.every((value) => Math.fround(value) === value) ? 7 : Infinity
  })
  const rounded = digits.flatMap((count, k) => (count < Infinity ? [k] : []))
  const most = Math.max(...rounded.map((k) => digits[k]))
  if (rounded.length > 0)
    study.findings.set('rounding', `Values are rounded to ${most} digits or fewer: ${listed(study, rounded)}.`)
  return digits.map((count) => 10 ** (1 - count))
}

/** A unit direction from a design along which the bounds and exact constraints leave room, on both sides if `isTwoSided`. */
async function openDirection(study: Study, { x, u }: Design, isTwoSided: boolean): Promise<Float64Array | undefined> {
  const { space, random, exact } = study
  const reach = KINK.steps[0]
  const direction = new Float64Array(space.size)
  for (const k of space.continuous) {
    const open = [1, -1].filter(
      (sign) => Math.abs(space.toUnit(space.step(x, space.axis(k), sign * reach))[k] - u[k]) > 0.99 * reach,
    )
    if (open.length >= (isTwoSided ? 2 : 1)) direction[k] = random.pick(open) * (0.5 + random.uniform() / 2)
  }
  // Going one way and then the other leaves the direction along the constraints that are active.
  let step = direction.map((entry) => entry / Math.hypot(...direction))
  for (const sign of isTwoSided ? [1, -1, 1, -1] : [1]) {
    const end = step.every(Number.isFinite) && (await exact.project(space.step(x, step, sign * reach)))
    if (!end || distance(space.toUnit(end), u) < reach / 100) return undefined
    step = difference(space.toUnit(end), u).map((entry) => (sign * entry) / distance(space.toUnit(end), u))
  }
  return step
}

/** The designs at some offsets along a direction, or nothing unless every call succeeds. */
async function callLine(
  study: Study,
  { x }: Design,
  direction: Float64Array,
  offsets: readonly number[],
): Promise<Design[] | undefined> {
  const points: (Float64Array | undefined)[] = []
  for (const offset of offsets) points.push(await study.exact.project(study.space.step(x, direction, offset)))
  const designs = (await study.callAll(points.filter((point) => point !== undefined))).filter(isDesign)
  return designs.length === offsets.length ? designs : undefined
}

/** Measures noise by third differences along a short line, after Moré and Wild. A kink spoils too few to move their median. */
export async function noteNoise(study: Study, design: Design): Promise<void> {
  const precisions = noteRounding(study)
  const direction = await openDirection(study, design, false)
  const offsets = Array.from({ length: NOISE.points }, (_, k) => (k + 1) * NOISE.step)
  const line = direction && (await callLine(study, design, direction, offsets))
  if (!line) return
  const sizes = sizesAt(study, design)
  const levels = sizes.map((_, k) => {
    const y = [design, ...line].map(({ outputs }) => outputs[k])
    const thirds = y.slice(3).map((value, i) => Math.abs(value - 3 * y[i + 2] + 3 * y[i + 1] - y[i]))
    // The median size of a third difference of independent errors is three times their standard deviation.
    return quantile(thirds, 0.5) / 3
  })
  const noisy = levels.flatMap((level, k) =>
    level > Math.max(NOISE.least, 2 * (precisions[k] ?? 0)) * sizes[k] ? [k] : [],
  )
  const parts = noisy.map((k) => `about ${levels[k].toExponential(0)} in ${listed(study, [k])}`)
  if (noisy.length > 0)
    study.findings.set('noise', `There is noise of ${parts.join(', ')}. Smaller differences mean nothing.`)
}

/** Whether some output has a kink at or very near a design. Noise passes this test too, so rule that out before noting it. */
export async function kinkedOutputs(study: Study, design: Design): Promise<number[]> {
  const precisions = noteRounding(study)
  const direction = await openDirection(study, design, true)
  const offsets = KINK.steps.flatMap((step) => [step, -step])
  const line = direction && (await callLine(study, design, direction, offsets))
  if (!line) return []
  return sizesAt(study, design).flatMap((size, k) => {
    const bend = (first: number): number =>
      Math.abs(line[first].outputs[k] + line[first + 1].outputs[k] - 2 * design.outputs[k])
    const floor = Math.max(KINK.least * KINK.steps[1], 4 * (precisions[k] ?? 0)) * size
    return bend(2) > floor && bend(0) < KINK.mostRatio * bend(2) ? [k] : []
  })
}

export function noteKinks(study: Study, outputs: readonly number[]): void {
  study.findings.set(
    'kinks',
    `There is a kink in ${listed(study, outputs)}, as from a maximum or an absolute value. Return its pieces apart, for a certified answer in fewer calls.`,
  )
}

/**
 * Looks past flat stretches. Where no output changes with a variable, as when that is rounded inside the function, this
 * calls points ever farther along it. Gives every design that it saw.
 */
export async function lookPastSteps(study: Study, design: Design): Promise<Design[]> {
  const { space, view } = study
  const along = async (k: number, offset: number): Promise<Design | undefined> => {
    const outcome = await study.callNear(space.step(design.x, space.axis(k), offset))
    return isDesign(outcome) && outcome !== design ? outcome : undefined
  }
  const isSame = (other?: Design): boolean => !!other?.outputs.every((value, k) => value === design.outputs[k])
  const inward = (k: number): number => (design.u[k] > 0.5 ? -FLAT.step : FLAT.step)
  const near = await Promise.all(space.continuous.map((k) => along(k, inward(k))))
  const seen = near.filter((each) => each !== undefined)
  const stepped: string[] = []
  for (const k of space.continuous.filter((_, i) => isSame(near[i]))) {
    const offsets = Array.from({ length: FLAT.doublings }, (_, power) => FLAT.step * 2 ** (power + 1))
    const firstChange = async (sign: number): Promise<Design[]> => {
      for (const offset of offsets) {
        const other = await along(k, sign * offset)
        if (other && !isSame(other)) return [other]
      }
      return []
    }
    const changes = [...(await firstChange(1)), ...(await firstChange(-1))]
    if (changes.length > 0) stepped.push(view.variableNames[space.free[k]])
    seen.push(...changes)
  }
  if (stepped.length > 0 && !study.findings.has('rounding'))
    study.findings.set(
      'steps',
      `The functions change in steps along ${stepped.join(', ')}. If only certain values count, declare them with integer, step or values.`,
    )
  return seen
}
