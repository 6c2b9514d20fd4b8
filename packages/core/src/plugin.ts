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
} from './algebra/coefficients.js'
export { scaleCurvature, sumCurvatures } from './algebra/curvature-sums.js'
export { excessOver, mirror, modelValue, recentre, scaledLength, scaledSlope, tangent } from './algebra/model.js'
export { addCurvature, addCurvatureTimes, curvatureAlong, quadraticValue } from './algebra/quadratic.js'
export { seededRandom } from './algebra/random.js'
export { type SubproblemResiduals, subproblemResiduals } from './algebra/residuals.js'
export { zeros } from './algebra/zeros.js'
export { describeValue, requireKnownKeys } from './problem/validation.js'
export { solveQp } from './qp/checked.js'
export { polishQp } from './qp/polish.js'
export { qpResidual } from './qp/residual.js'
export { sequentialQp } from './qp/sequential.js'
export { after, inTurn } from './seams/awaitable.js'
export { didYouMean } from './suggest.js'
