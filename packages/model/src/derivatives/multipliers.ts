/** One step's effect on the terms w r² of a sum of squares. */
export interface Outcome {
  readonly weights: Float64Array
  readonly before: Float64Array
  /** By each residual's tangent. */
  readonly predicted: Float64Array
  readonly after: Float64Array
}

/** A step's overshoot is small below these shares of the change in the residuals, or of their size. */
const SMALL = { ofChange: 1e-2, ofSize: 1e-3 }

/**
 * The Hessian of Σ w r² is 2 Σ w (∇r ∇rᵀ + λ ∇²r) with λ = r. Gauss and Newton take λ = 0, which is right in a curved
 * valley, where r is mostly the last step's overshoot, and wrong where r stays large. So λ is 0 until the overshoot is
 * small. Then it is what the step predicted for r: the multiplier of z = r(x) in minimising Σ w z², which tends to r.
 */
export class Multipliers {
  private latest?: { point: Float64Array; values: Float64Array }

  /** Each λ at y, if a step led there. Elsewhere the Hessian is the exact one. */
  at(y: Float64Array): Float64Array | undefined {
    return this.latest?.point === y ? this.latest.values : undefined
  }

  learn(point: Float64Array, { weights, before, predicted, after }: Outcome): void {
    let [overshoot, change, size] = [0, 0, 0]
    for (let k = 0; k < weights.length; k++) {
      overshoot += weights[k] * (after[k] - predicted[k]) ** 2
      change += weights[k] * (after[k] - before[k]) ** 2
      size += weights[k] * after[k] ** 2
    }
    const isSmall = overshoot <= Math.max(SMALL.ofChange ** 2 * change, SMALL.ofSize ** 2 * size)
    this.latest = { point, values: isSmall ? predicted : new Float64Array(predicted.length) }
  }
}
