export { adaptive, asSurrogate } from './adaptive.js'
export { max, sum } from './combinators.js'
export { splitHessian } from './curvature/split.js'
export { dc } from './dc.js'
export type {
  FunctionInput,
  ModelledFunction,
  ScalarFunction,
  SmoothFunction,
  SubgradientFunction,
} from './functions.js'
export type { MatrixInput, VectorInput } from './input.js'
export { leastSquares, type Residuals } from './least-squares.js'
export { lipschitz } from './lipschitz.js'
export { maximize } from './maximize.js'
export { proximal } from './proximal.js'
export { quadratic } from './quadratic.js'
export type { QuadraticTerms } from './quadratic-terms.js'
export { type SimulationOutputs, type SimulationValues, simulation } from './simulation.js'
