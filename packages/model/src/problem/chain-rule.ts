import type { Curvature, Model } from '@majorant/core'
import { addCurvatureTimes, addScaled, dot, scaleCurvature, sumCurvatures, toDense } from '@majorant/core/plugin'

/**
 * A local model of x ↦ F(x, y(x)), from a model of F in the `size` variables and `count` outputs, and smooth models of
 * the outputs. The kinks of F are kept. With no models of the outputs, they are constants.
 */
export function chainRule(outer: Model, inner: readonly Model[], size: number, count: number): Model {
  const slopes = inner.map(({ gradient }) => toDense(gradient, size))
  /** The columns of J, the Jacobian of x ↦ (x, y(x)). */
  const columns = (): Float64Array[] =>
    Array.from({ length: size }, (_, j) => {
      const column = new Float64Array(size + count)
      column[j] = 1
      for (const [k, slope] of slopes.entries()) column[size + k] = slope[j]
      return column
    })

  /** Jᵀ C J */
  function pulledBack(curvature: Curvature | undefined): Curvature | undefined {
    if (!curvature) return undefined
    const dense = new Float64Array(size * size)
    const jacobian = columns()
    for (const [i, column] of jacobian.entries()) {
      const image = new Float64Array(size + count)
      addCurvatureTimes(image, 1, curvature, column)
      for (let j = 0; j <= i; j++) dense[i * size + j] = dense[j * size + i] = dot(jacobian[j], image)
    }
    return { dense }
  }

  function compose(model: Model): Model {
    const whole = toDense(model.gradient, size + count)
    const gradient = whole.slice(0, size)
    let [curvature, concavity] = [pulledBack(model.curvature), pulledBack(model.concavity)]
    for (const [k, output] of inner.entries()) {
      const weight = whole[size + k]
      if (weight === 0) continue
      addScaled(gradient, weight, slopes[k])
      const [up, down] = weight > 0 ? [output.curvature, output.concavity] : [output.concavity, output.curvature]
      curvature = sumCurvatures(curvature, up && scaleCurvature(up, Math.abs(weight)), size)
      concavity = sumCurvatures(concavity, down && scaleCurvature(down, Math.abs(weight)), size)
    }
    const maxima = model.maxima?.map((pieces) => pieces.map(compose))
    return { constant: model.constant, gradient, curvature, concavity, maxima, tied: model.tied }
  }
  return compose(outer)
}
