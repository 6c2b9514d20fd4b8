// A judge of the lasso files by convex duality. Their dense rows take Ipopt minutes.

const OBSERVATIONS = 100
const feature = (i, j) => Math.sin(i * j * (i + 1.7 * j))
const observed = (i) => 3 * feature(i, 5) - 2 * feature(i, 40) + 1.5 * feature(i, 90) + 0.3 * Math.sin(i ** 3)

/**
 * The objectives at x, and a bound on the share by which the error can fall without a larger L1 norm. The error lies
 * above its tangent, and the tangent is least at a vertex of the norm's ball (Frank and Wolfe's gap).
 */
export function lassoGap(x) {
  const gradient = x.map(() => 0)
  let error = 0
  for (let i = 1; i <= OBSERVATIONS; i++) {
    const row = x.map((_, j) => feature(i, j + 1))
    const residual = row.reduce((sum, entry, j) => sum + entry * x[j], -observed(i))
    error += residual ** 2 / OBSERVATIONS
    for (const [j, entry] of row.entries()) gradient[j] += (2 * residual * entry) / OBSERVATIONS
  }
  const norm1 = x.reduce((sum, entry) => sum + Math.abs(entry), 0)
  const steepest = gradient.reduce((most, slope) => Math.max(most, Math.abs(slope)), 0)
  const gap = gradient.reduce((sum, slope, j) => sum + slope * x[j], norm1 * steepest)
  return { objectives: { error, norm1 }, share: gap / error }
}
