import { dot } from '@majorant/core/plugin'
import { distance, invert } from '../vectors.js'

/** The full quadratic tail is used up to this many terms, and only with this many sites for each. */
const QUADRATIC = { mostTerms: 91, sitesPerTerm: 1.2 }
/** Keeps the system regular when the sites cannot tell the tail's terms apart, as when all lie on one bound. */
const TAIL_RIDGE = 1e-10

/** The tail's terms are products of two entries of (1, z). */
type Term = readonly [number, number]

/**
 * Cubic radial basis functions on a set of sites, with a polynomial tail:
 *
 *     s(z) = Σ weight_i |z − site_i|³ + p(z).
 *
 * With `smoothing` 0 it interpolates, and otherwise it is a smoothing spline. One basis serves any number of outputs.
 */
export class RadialBasis {
  private readonly centre: Float64Array
  private readonly radius: number
  /** The sites as (1, z), centred and scaled, so that close sites are as well conditioned as wide ones. */
  private readonly sites: Float64Array[]
  private readonly terms: Term[]
  private readonly inverse: Float64Array[]
  /** Room for one point and its features. Long typed arrays are slow to allocate. */
  private readonly z: Float64Array
  private readonly features: Float64Array
  private latest?: Float64Array

  constructor(points: readonly Float64Array[], smoothing: number) {
    const count = points.length
    this.centre = points[0].map((_, j) => points.reduce((sum, point) => sum + point[j], 0) / count)
    this.radius = points.reduce((sum, point) => sum + distance(point, this.centre), 0) / count || 1
    this.z = new Float64Array(this.centre.length + 1)
    this.sites = points.map((point) => this.scaled(point).slice())
    this.terms = tailTerms(this.centre.length, count)
    this.features = new Float64Array(count + this.terms.length)
    const rows = points.map((point) => this.featuresAt(point).slice())
    for (const [i, row] of rows.entries()) row[i] += smoothing
    for (let t = count; t < count + this.terms.length; t++) {
      const row = new Float64Array(rows[0].length)
      for (let i = 0; i < count; i++) row[i] = rows[i][t]
      row[t] = -TAIL_RIDGE
      rows.push(row)
    }
    this.inverse = invert(rows)
  }

  /** The weights of the sites and then of the tail, for the given values at the sites. */
  weights(values: Float64Array): Float64Array {
    const weights = new Float64Array(this.inverse.length)
    for (let i = 0; i < weights.length; i++) {
      const row = this.inverse[i]
      let sum = 0
      for (let k = 0; k < values.length; k++) sum += row[k] * values[k]
      weights[i] = sum
    }
    return weights
  }

  /** The value at site i less what a fit without that site gives there, by Rippa's formula. */
  leaveOneOutError(weights: Float64Array, i: number): number {
    return weights[i] / this.inverse[i][i]
  }

  /** The values of several models at one point, told by its identity, share their work. */
  value(point: Float64Array, weights: Float64Array): number {
    return dot(weights, point === this.latest ? this.features : this.featuresAt(point))
  }

  /** Every basis function at a point. */
  private featuresAt(point: Float64Array): Float64Array {
    const { sites, terms, features } = this
    const z = this.scaled(point)
    this.latest = point
    for (let i = 0; i < sites.length; i++) {
      const r = distance(z, sites[i])
      features[i] = r * r * r
    }
    for (let t = 0; t < terms.length; t++) features[sites.length + t] = z[terms[t][0]] * z[terms[t][1]]
    return features
  }

  gradient(point: Float64Array, weights: Float64Array): Float64Array {
    const { sites, terms } = this
    const z = this.scaled(point)
    const gradient = new Float64Array(z.length)
    for (let i = 0; i < sites.length; i++) {
      const site = sites[i]
      const multiple = 3 * weights[i] * distance(z, site)
      for (let j = 1; j < z.length; j++) gradient[j] += multiple * (z[j] - site[j])
    }
    for (let t = 0; t < terms.length; t++) {
      const [a, b] = terms[t]
      gradient[a] += weights[sites.length + t] * z[b]
      gradient[b] += weights[sites.length + t] * z[a]
    }
    return gradient.slice(1).map((slope) => slope / this.radius)
  }

  private scaled(point: Float64Array): Float64Array {
    const { z } = this
    z[0] = 1
    for (let j = 0; j < point.length; j++) z[j + 1] = (point[j] - this.centre[j]) / this.radius
    return z
  }
}

/** The richest tail that the sites can determine with some to spare: constant, linear, with squares, or quadratic. */
function tailTerms(size: number, siteCount: number): Term[] {
  const axes = Array.from({ length: size }, (_, j) => j + 1)
  const linear: Term[] = [[0, 0], ...axes.map((j): Term => [0, j])]
  const squares = [...linear, ...axes.map((j): Term => [j, j])]
  const full = [...squares, ...axes.flatMap((i) => axes.slice(i).map((j): Term => [i, j]))]
  const isDetermined = (terms: Term[]): boolean => siteCount >= QUADRATIC.sitesPerTerm * terms.length + 1
  if (full.length <= QUADRATIC.mostTerms && isDetermined(full)) return full
  if (isDetermined(squares)) return squares
  return siteCount > linear.length ? linear : linear.slice(0, 1)
}
