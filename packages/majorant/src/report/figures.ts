/** A number to six significant digits, as a person would write it. */
export function figure(value: number, digits = 6): string {
  if (!Number.isFinite(value) || value === 0) return String(value)
  const rounded = Number(value.toPrecision(digits))
  return Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e9
    ? String(rounded)
    : rounded.toExponential().replace('e+', 'e')
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${figure(1000 * seconds, 3)} ms` : `${figure(seconds, 3)} s`
}
