import type { Derivatives, Model } from '@majorant/core'
import { addCurvature, addScaled } from '@majorant/core/plugin'

/** The derivatives of a function with corners, from its model. Nothing on a corner itself. */
export function alongActivePieces(model: Model, size: number): (Derivatives & { gradient: Float64Array }) | undefined {
  const gradient = new Float64Array(size)
  const matrix = new Float64Array(size * size)
  const add = ({ gradient: slopes, curvature, concavity, maxima = [], tied }: Model): boolean => {
    addScaled(gradient, 1, slopes)
    if (curvature) addCurvature(matrix, 1, curvature, size)
    if (concavity) addCurvature(matrix, -1, concavity, size)
    return (
      !tied &&
      maxima.every((pieces) => {
        if (pieces.length === 1) return add(pieces[0])
        const [first, second] = pieces.toSorted((a, b) => b.constant - a.constant)
        return first.constant !== second.constant && add(first)
      })
    )
  }
  if (!add(model)) return undefined
  const count = (size * (size + 1)) / 2
  const hessian = { rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) }
  for (let i = 0, k = 0; i < size; i++) {
    for (let j = 0; j <= i; j++, k++) {
      hessian.rows[k] = i
      hessian.columns[k] = j
      hessian.values[k] = matrix[i * size + j]
    }
  }
  return { gradient, hessian }
}
