// Tests of what keeps the local method from trusting finite differences: rounding, noise, kinks and steps.
import { listNames } from '@majorant/core/internal'
import { difference } from '@majorant/core/plugin'
import { type Design, isDesign, type Study } from '../study.js'
import { distance, quantile } from '../vectors.js'

/** Values that all fit in `mostDigits` are rounded, if there are `leastValues` different ones. */
const ROUNDING = { mostDigits: 11, leastValues: 6, sample: 200, coarsest: 1e-3 }
/** Over steps this short, in unit coordinates, a smooth function's third differences are round-off. */
const NOISE = { step: 1e-6, points: 8, least: 1e-9, aside: 1e-4 }
/** Second differences over these two steps differ a hundredfold on a smooth function, and tenfold across a kink. */
const KINK = { steps: [1e-3, 1e-4], mostRatio: 30, least: 1e-11 }
const FLAT = { step: 2e-3, doublings: 9 }

export function listed(study: Study, outputs: readonly number[]): string {
  return listNames(outputs.map((output) => study.composition.outputNames[output]))
}

/**
 * The size against which each output's errors on a line of designs are judged. An output near 0 may be a difference of
 * large terms, which its slope gives away.
 */
function sizesOn({ space }: Study, line: readonly Design[]): number[] {
  const [a, b] = line
  const reach = Math.max(1, ...space.free.map((j, k) => Math.abs(a.x[j]) / space.width[k])) / distance(a.u, b.u)
  return Array.from(a.outputs, (value, k) => Math.abs(value) + reach * Math.abs(b.outputs[k] - value))
}

const isRound = (value: number): boolean => Number(value.toPrecision(ROUNDING.mostDigits)) === value

/** How many digits some values were rounded to: Infinity if they were not. */
function digitsOf(values: readonly number[]): number {
  if (values.every(isRound))
    return Math.max(...values.map((value) => value.toExponential().replace(/^-|\.|e.*/g, '').length))
  return values.every((value) => Math.fround(value) === value) ? 7 : Infinity
}

/** The most that rounding may have changed any of the values. */
function roundingError(values: readonly number[]): number {
  return Math.min(ROUNDING.coarsest, 10 ** (1 - digitsOf(values))) * Math.max(...values.map(Math.abs))
}

/** Notes outputs that have few digits. It makes no call. */
export function noteRounding(study: Study): void {
  // A round point may give round values.
  const designs = study.designs.slice(0, ROUNDING.sample).filter(({ x }) => !x.every(isRound))
  const digits = Array.from(designs[0]?.outputs ?? [], (_, k) => {
    const values = [...new Set(designs.map(({ outputs }) => outputs[k]))]
    return values.length < ROUNDING.leastValues ? Infinity : digitsOf(values)
  })
  const rounded = digits.flatMap((count, k) => (count < Infinity ? [k] : []))
  const most = Math.max(...rounded.map((k) => digits[k]))
  if (rounded.length > 0)
    study.findings.set('rounding', `Values are rounded to ${most} digits or fewer in ${listed(study, rounded)}.`)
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

/** Measures noise by third differences along a short line, after Moré and Wild. It lies a little aside, since a run ends on kinks. */
export async function noteNoise(study: Study, design: Design): Promise<void> {
  noteRounding(study)
  const direction = await openDirection(study, design, false)
  const offsets = Array.from({ length: NOISE.points }, (_, k) => NOISE.aside + k * NOISE.step)
  const line = direction && (await callLine(study, design, direction, offsets))
  if (!line) return
  const levels = sizesOn(study, line).map((size, k) => {
    const y = line.map(({ outputs }) => outputs[k])
    const thirds = y.slice(3).map((value, i) => Math.abs(value - 3 * y[i + 2] + 3 * y[i + 1] - y[i]))
    // A third difference of independent errors has 20 times their variance. One kink cannot move the median.
    const isNoisy = quantile(thirds, 0.5) / Math.sqrt(20) > Math.max(NOISE.least * size, 2 * roundingError(y))
    return isNoisy ? Math.hypot(...thirds) / Math.sqrt(20 * thirds.length) : 0
  })
  const noisy = levels.flatMap((level, k) => (level > 0 ? [k] : []))
  const most = Math.max(...levels).toExponential(0)
  if (noisy.length > 0)
    study.findings.set(
      'noise',
      `There is noise in ${listed(study, noisy)}, of up to about ${most}. Smaller differences mean nothing.`,
    )
}

/** Whether some output has a kink at or very near a design. Noise passes this test too, so rule that out before noting it. */
export async function kinkedOutputs(study: Study, design: Design): Promise<number[]> {
  const direction = await openDirection(study, design, true)
  const offsets = KINK.steps.flatMap((step) => [step, -step])
  const line = direction && (await callLine(study, design, direction, offsets))
  if (!line) return []
  const isKinked = (read: (design: Design) => number, floor: number): boolean => {
    const bend = (first: number): number => Math.abs(read(line[first]) + read(line[first + 1]) - 2 * read(design))
    return bend(2) > floor && bend(0) < KINK.mostRatio * bend(2)
  }
  // A curved constraint that turns one half of the line aside would put a kink in every output.
  if (design.u.some((_, k) => isKinked(({ u }) => u[k], KINK.least))) return []
  return sizesOn(study, [design, ...line]).flatMap((size, k) => {
    const floor = Math.max(KINK.least * size, 4 * roundingError(line.map(({ outputs }) => outputs[k])))
    return isKinked(({ outputs }) => outputs[k], floor) ? [k] : []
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
      `The functions change in steps along ${listNames(stepped)}. If only certain values count, declare them with integer, step or values.`,
    )
  return seen
}
