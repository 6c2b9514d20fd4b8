const { abs, exp, floor, log, PI, sin, sqrt, tan } = Math

/** The error function, by a series of positive terms: 2/√π e^(−u²) Σ 2ᵏ u^(2k+1) / (2k+1)!!. */
export function erf(u: number): number {
  // From 6 on it is 1 to the last digit.
  if (!(abs(u) < 6)) return Math.sign(u)
  let sum = u
  for (let k = 3, term = u; abs(term) > 1e-17 * abs(sum); k += 2) {
    term *= (2 * u * u) / k
    sum += term
  }
  return Math.max(-1, Math.min(1, erfSlope(u) * sum))
}

export function erfSlope(u: number): number {
  return (2 / sqrt(PI)) * exp(-u * u)
}

/** The Bernoulli numbers B₂, B₄, … of Stirling's series, which with these is exact to round-off from `LARGE` on. */
const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6]
const LARGE = 12

/** Σ B₂ₖ / (divisor(2k) u²ᵏ) */
function stirling(u: number, divisor: (order: number) => number): number {
  return BERNOULLI.reduceRight((sum, b, k) => (sum + b / divisor(2 * k + 2)) / (u * u), 0)
}

const sinPi = (u: number): number => sin(PI * (u - floor(u)))

/** log |Γ(u)| */
export function logGamma(u: number): number {
  if (u <= 0) return log(PI / sinPi(u)) - logGamma(1 - u)
  if (u === 1 || u === 2) return 0
  if (u === Infinity) return u
  let [v, product] = [u, 1]
  for (; v < LARGE; v++) product *= v
  return (v - 0.5) * log(v) - v + log(2 * PI) / 2 + v * stirling(v, (order) => order * (order - 1)) - log(product)
}

export function digamma(u: number): number {
  if (u <= 0) return digamma(1 - u) - PI / tan(PI * (u - floor(u)))
  return u < LARGE ? digamma(u + 1) - 1 / u : log(u) - 0.5 / u - stirling(u, (order) => order)
}

export function trigamma(u: number): number {
  if (u <= 0) return (PI / sinPi(u)) ** 2 - trigamma(1 - u)
  return u < LARGE ? trigamma(u + 1) + 1 / (u * u) : (1 + 0.5 / u + stirling(u, () => 1)) / u
}
