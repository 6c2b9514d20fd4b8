export { after, inTurn } from './api/awaitable.js'
export {
  addScaled,
  difference,
  dot,
  extendBasis,
  forEachEntry,
  maxNorm,
  scaled,
  storedValues,
  toDense,
} from './linalg/coefficients.js'
export { scaleCurvature, sumCurvatures } from './linalg/curvature-sums.js'
export { addCurvature, addCurvatureTimes, curvatureAlong, quadraticValue } from './linalg/quadratic.js'
export { seededRandom } from './linalg/random.js'
export { addSymmetricTimes, sumSymmetric, symmetricAlong } from './linalg/sparse-symmetric.js'
export {
  excessOver,
  mirror,
  modelValue,
  recentre,
  scaledLength,
  scaledSlope,
  TIE,
  tangent,
  withoutFixedSlopes,
} from './models/model.js'
export { type SubproblemResiduals, subproblemResiduals } from './models/subproblem-residuals.js'
export { readIndices, requireKnownKeys } from './problem/validation.js'
export { sparseMatrix } from './qp/matrix.js'
export { polishQp } from './qp/polish.js'
export { judgeQp, qpResidual } from './qp/residual.js'
export { sequentialQp } from './qp/sequential.js'
export { solveOnThread } from './qp/thread.js'
export { didYouMean } from './suggest.js'
