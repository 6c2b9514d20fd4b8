import { median } from '../linalg/coefficients.js'
import { MOST_MEASURED_SINGLY, restartSurrogates } from '../run/calibration.js'
import { isFinitePoint, type Point } from '../run/evaluator.js'
import type { Expansion } from '../run/expansion.js'
import { naturalSize, ownMagnitudes, probe, probingGroups } from '../run/probing.js'
import type { Run } from '../run/run.js'
import { isFeasible } from '../step/aim.js'
import { livesOnTolerance, measureBend, sizeOf } from '../step/certificate.js'
import type { Move, Stepper } from '../step/stepper.js'

/** A typical step is too long if it changes a function by this many times the size of its terms. */
const MOST_CHANGE = 300
/** A scale is worth changing only by this factor or more. */
const LOOSE = 20

/** A target is stiff if it bends by this many times its value over a typical step. */
const STIFF = 1e7

/**
 * A scale from a wide box, a far start or a large offset may be far too large where the run has got to. Steps then
 * crawl, and a large residual looks small. This shrinks such scales, or finds that their variables belong at 0.
 */
export async function rescale(
  stepper: Stepper,
  expansion: Expansion,
  isStuck: boolean,
): Promise<Move | 'rescaled' | undefined> {
  const { run } = stepper
  // Within a constraint's tolerance, a closer look would find only that tolerance.
  if (!isStuck && livesOnTolerance(stepper.aim, expansion)) return undefined
  if (isStuck && !run.sizes.bend) await measureBend(run, expansion)
  const isLoose = hasLooseVariable(run, expansion.point) && isOversized(stepper, expansion)
  const move = isLoose ? await moveToZero(stepper, expansion) : undefined
  if (move) return move
  const hasChanged =
    ((isLoose || isStuck) && (await equilibrate(run, expansion.point, isLoose, isStuck))) ||
    (await shrinkOffset(stepper, expansion))
  if (!hasChanged) return undefined
  restartSurrogates(run)
  return 'rescaled'
}

function hasLooseVariable({ scales, definition }: Run, { x }: Point): boolean {
  return x.some((entry, j) => scales.scale[j] > LOOSE * Math.abs(entry) && definition.lower[j] < definition.upper[j])
}

function isOversized({ run, aim }: Stepper, expansion: Expansion): boolean {
  return aim.targets.some(({ index }) => {
    const terms = expansion.noise[index] / Number.EPSILON
    return terms > 0 && sizeOf(run, expansion, index) > MOST_CHANGE * terms
  })
}

/** Around a minimum at 0 a function looks the same at every scale, so no measurement could end the run. */
async function moveToZero({ run, aim }: Stepper, { point: current, noise }: Expansion): Promise<Move | undefined> {
  const { scales } = run
  const x = current.x.map((entry, j) =>
    Math.max(scales.scale[j], scales.first[j]) > LOOSE * Math.abs(entry) ? 0 : entry,
  )
  const point = { x, values: await probe(run, x) }
  if (!isFinitePoint(point) || !isFeasible(run, aim, point, noise)) return undefined
  const changes = aim.targets.map(
    ({ index, sign, weight }) =>
      (sign * (point.values[index] - current.values[index])) / (weight ?? run.sizes.size[index]),
  )
  const decrease = Math.max(...changes)
  return decrease < 0 ? { point, origin: current.x, decrease } : undefined
}

/**
 * Makes the scales proportional to the lengths at which the functions feel each variable. If they are too large, the
 * typical one becomes its variable's size, and otherwise it stays. Says whether that changed any by much.
 */
async function equilibrate(run: Run, point: Point, isLoose: boolean, isStuck: boolean): Promise<boolean> {
  const { scales, definition } = run
  const free = Array.from(point.x.keys()).filter((j) => definition.lower[j] < definition.upper[j])
  const isBoxed = free.every((j) => scales.scale[j] === definition.upper[j] - definition.lower[j])
  if (!isLoose && (isBoxed || free.length > MOST_MEASURED_SINGLY)) return false
  const magnitude = await ownMagnitudes(run, point)
  const lengths = new Map<number, number>()
  for (const group of probingGroups(free, MOST_MEASURED_SINGLY)) {
    const length = await naturalSize(run, point, group, magnitude)
    if (length !== undefined) for (const j of group) lengths.set(j, length)
  }
  const ratios = Array.from(
    lengths,
    ([j, length]) => (isLoose ? Math.max(Math.abs(point.x[j]), length) : scales.scale[j]) / length,
  )
  const factor = median(ratios)
  const wanted = free.map((j) => {
    // A variable that has no effect here may still have one a step away.
    const unfelt = isLoose && isStuck && point.x[j] !== 0 ? 0 : scales.scale[j]
    return scales.limited(
      j,
      Math.max(Math.abs(point.x[j]), lengths.has(j) ? factor * (lengths.get(j) as number) : unfelt),
    )
  })
  if (free.every((j, k) => Math.abs(Math.log(wanted[k] / scales.scale[j])) < Math.log(LOOSE))) return false
  for (const [k, j] of free.entries()) scales.set(j, wanted[k])
  return true
}

/** For variables that matter over lengths far below their own size, as the position of a narrow peak does. */
async function shrinkOffset({ run, aim }: Stepper, { point, noise }: Expansion): Promise<boolean> {
  const { scales, sizes, settings } = run
  // A value that is on its way to 0 is small beside any bend.
  const stiff = aim.targets.filter(({ index }) => {
    const value = Math.abs(point.values[index])
    return (
      (sizes.bend?.values[index] ?? 0) > STIFF * value &&
      value > 1e-6 * Math.abs(sizes.firstValues[index]) + 1e3 * noise[index]
    )
  })
  if (stiff.length === 0 || point.x.length > MOST_MEASURED_SINGLY) return false
  const magnitude = point.values.map(() => Infinity)
  for (const { index } of stiff) magnitude[index] = Math.abs(point.values[index])
  const found: { j: number; size: number }[] = []
  for (let j = 0; j < point.x.length; j++) {
    const size = await naturalSize(run, point, [j], magnitude)
    if (size !== undefined) found.push({ j, size })
  }
  const isAtZero = found.every(({ j, size }) => size <= 10 * settings.tolerance * scales.scale[j])
  const travelled = (j: number): number => Math.abs(point.x[j] - run.definition.start[j])
  const offset = found
    .filter(({ j }) => travelled(j) < Math.abs(point.x[j]) / LOOSE)
    .map(({ j, size }) => ({ j, size: Math.max(3 * size, travelled(j), 1e-9 * Math.abs(point.x[j])) }))
  if (isAtZero || !offset.some(({ j, size }) => size < scales.scale[j] / 100)) return false
  for (const { j, size } of offset) scales.fix(j, Math.min(size, scales.scale[j]))
  return true
}
