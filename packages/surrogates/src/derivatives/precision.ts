/** Values with more decimal digits than this are taken at full precision. */
const MOST_DIGITS = 11
const COARSEST = 1e-4
const SINGLE = 2 ** -23

/** The relative precision that a value seems to have been rounded to: single precision, or a few decimal digits. */
export function precisionOf(value: number): number {
  if (Number(value.toPrecision(MOST_DIGITS)) !== value) return Math.fround(value) === value ? SINGLE : Number.EPSILON
  let digits = 1
  while (Number(value.toPrecision(digits)) !== value) digits++
  return Math.min(10 ** (1 - digits), COARSEST)
}
