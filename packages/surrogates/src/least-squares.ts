import {
  type Approximation,
  type Awaitable,
  type Coefficients,
  InputError,
  type RunContext,
  type Surrogate,
} from '@majorant/core'
import { addScaled, after, dot, maxNorm, readIndices, requireKnownKeys } from '@majorant/core/plugin'
import { CAUTION, fromSlopes } from './adaptive.js'
import { outputOf, standInOf } from './black-box.js'
import { Differences } from './derivatives/differences.js'
import { GaussNewton, type Linearisation } from './derivatives/gauss-newton.js'
import { oracleOf } from './derivatives/oracle.js'
import { copyList, type VectorInput } from './input.js'
import { withSafetyTerm } from './safety-term.js'

/** A vector of residuals, and its Jacobian if you have it. Each call gets its own copy of x. */
export interface Residuals {
  readonly residuals: (x: Float64Array) => Awaitable<ArrayLike<number>>
  /** A row for each residual. Rows may be sparse. */
  readonly jacobian?: (x: Float64Array) => Awaitable<readonly VectorInput[]>
}

/** The shortest step, in typical sizes, that shows how the Jacobian changes. */
const SHORTEST = { withJacobian: 1e-10, withDifferences: 1e-5 }

/** The sum of the squares of some residuals, with a Gauss-Newton model. */
export function leastSquares(f: Residuals['residuals'] | Residuals): Surrogate {
  const given = typeof f === 'function' ? { residuals: f } : f
  if (typeof given?.residuals !== 'function' || !['function', 'undefined'].includes(typeof given.jacobian))
    throw new InputError(
      'leastSquares needs a function (x) => residuals, or { residuals, jacobian } with both functions.',
    )
  requireKnownKeys(given, ['residuals', 'jacobian'], 'key of leastSquares')
  return {
    kind: 'least-squares',
    derivativeFree: !given.jacobian,
    start(run) {
      const source = run.shared(given, () => new Source(given, run))
      const standIn = given.jacobian
        ? undefined
        : standInOf({ key: given, code: given.residuals, call: (x) => source.value(x) }, run)
      // A stand-in knows the sum alone.
      return standIn
        ? fromSlopes(oracleOf(outputOf(standIn, 0), run), run)
        : withSafetyTerm(localModels(source, run), run, CAUTION.withHessian)
    },
  }
}

function localModels(source: Source, run: RunContext): Approximation {
  const { hasJacobian } = source
  const differences = new Differences((x) => source.residuals(x), run)
  const hessian = new GaussNewton(run.scale, hasJacobian ? SHORTEST.withJacobian : SHORTEST.withDifferences)
  const linearise = async (point: Float64Array): Promise<Linearisation> => {
    const residuals = await source.residuals(point)
    const rows = hasJacobian
      ? await source.rows(point)
      : (await differences.slopes(point, residuals)).map(({ gradient }) => gradient)
    const gradient = new Float64Array(run.size)
    for (const [i, row] of rows.entries()) addScaled(gradient, 2 * residuals[i], row)
    return { point, residuals, rows, gradient }
  }
  return {
    value: (x) => source.value(x),
    async model(y, constant) {
      const here = await linearise(y)
      const { gradient } = here
      return maxNorm(gradient) < Infinity
        ? { constant, gradient, ...hessian.curvatureAt(here) }
        : { constant, gradient }
    },
    review: ({ step }) => differences.noteStep(step),
  }
}

/** The user's functions within one run, checked, and called once a point. */
class Source {
  readonly hasJacobian: boolean
  private readonly known = new WeakMap<Float64Array, Awaitable<Float64Array>>()
  private latest?: { point: Float64Array; rows: Awaitable<Coefficients[]> }
  private count?: number

  constructor(
    private readonly given: Residuals,
    private readonly run: RunContext,
  ) {
    this.hasJacobian = given.jacobian !== undefined
  }

  value(x: Float64Array): Awaitable<number> {
    return after(this.residuals(x), (residuals) => dot(residuals, residuals))
  }

  residuals(x: Float64Array): Awaitable<Float64Array> {
    const read = (list: ArrayLike<number>): Float64Array => {
      const residuals = copyList(list, `The list of residuals of ${this.run.name}`, this.count)
      this.count = residuals.length
      return residuals
    }
    const residuals = this.known.get(x) ?? after(this.given.residuals(x.slice()), read)
    this.known.set(x, residuals)
    return residuals
  }

  rows(point: Float64Array): Awaitable<Coefficients[]> {
    if (this.latest?.point !== point)
      this.latest = { point, rows: after(this.given.jacobian?.(point.slice()), (rows) => this.readRows(rows)) }
    return this.latest.rows
  }

  private readRows(rows: readonly VectorInput[] | undefined): Coefficients[] {
    const { name, size } = this.run
    if (!Array.isArray(rows) || rows.length !== this.count)
      throw new InputError(`The Jacobian of ${name} must be a list of ${this.count} rows, one for each residual.`)
    return rows.map((row: VectorInput, i) => {
      const what = `Row ${i + 1} of the Jacobian of ${name}`
      if (typeof row !== 'object' || row === null || !('indices' in row)) return copyList(row, what, size)
      const indices = readIndices(row.indices, what)
      if ((indices.at(-1) ?? 0) >= size)
        throw new InputError(
          `${what} has the index ${indices.at(-1)}, but there are ${size} variables, counted from 0.`,
        )
      return { indices, values: copyList(row.values, what, indices.length) }
    })
  }
}
