import type { Approximation, Derivatives, Model, RunContext, SparseVector } from '@majorant/core'
import { rowsOf } from '../curvature/merge.js'
import { SemidefiniteTest } from '../curvature/semidefinite.js'
import type { Splitter } from '../curvature/splitter.js'
import type { Split } from '../curvature/terms.js'
import { compact } from '../sparse.js'
import type { Batch } from './batch.js'
import { Convexifier, type Sides } from './convexifier.js'
import { Fit } from './fit.js'
import { Hessians, type Squares } from './hessians.js'

/** The derivatives and local models of a batch's rows. Patterns are made when they are first needed, and then kept. */
export class BatchModeller {
  private readonly isConstant: boolean
  private readonly hasCones: boolean
  private readonly supports: Int32Array[] = []
  private exact?: Hessians
  private convexifier?: Convexifier
  private hessian?: { point: Float64Array; values: Float64Array }
  private split?: { point: Float64Array; scale: Float64Array; sides: Sides }

  constructor(
    readonly batch: Batch,
    private readonly splitter: Splitter,
    private readonly rows: readonly { readonly isConvex: boolean }[],
  ) {
    this.isConstant = batch.parts.every(({ type }) => type.isQuadratic)
    this.hasCones = batch.parts.some(({ type }) => type.hasCone)
    for (let row = 0; row < batch.size; row++)
      this.supports.push(batch.variables.subarray(batch.starts[row], batch.starts[row + 1]))
  }

  /** How many entries the elements' Hessians will be spread over. A fit with factors needs none. */
  hessianEntries(): number {
    const entriesOf = (width: number): number => (width * (width + 1)) / 2
    if (Fit.of(this.batch)?.hasFactors) return 0
    return this.batch.parts.reduce((sum, part) => sum + part.size * entriesOf(part.widthOf(part.type.curved)), 0)
  }

  /** Whether the quadratic elements of a lone row add up to a convex function. */
  isQuadraticPartConvex(anyPoint: Float64Array): boolean {
    const hessians = this.hessians()
    const values = hessians.sum(
      anyPoint,
      undefined,
      undefined,
      this.batch.parts.filter(({ type }) => type.isQuadratic),
    )
    return new SemidefiniteTest(rowsOf(hessians), hessians.columns, this.batch.variables.length, true).passes(values)
  }

  start(row: number, run: RunContext): Approximation {
    const { batch } = this
    const fit = Fit.of(batch)
    let latest: { point: Float64Array; split: Split } | undefined
    const approximation: Approximation = {
      value: (x) => batch.value(row, x),
      derivatives: (y, order) => this.derivatives(row, y, order, run),
      model: (y) => {
        if (!fit && !this.isConstant) return this.model(row, y, run, this.splitAt(row, y, run, fit))
        if (!latest || (latest.point !== y && !this.isConstant))
          latest = { point: y, split: this.splitAt(row, y, run, fit) }
        return this.model(row, y, run, latest.split)
      },
    }
    if (fit && !this.isConstant) approximation.review = (review) => fit.learn(review)
    return approximation
  }

  private derivatives(row: number, y: Float64Array, order: 1 | 2, run: RunContext): Derivatives {
    const gradient = this.gradient(row, y, run)
    if (order === 1) return { gradient }
    const hessians = this.hessians()
    if (!this.hessian || (this.hessian.point !== y && !this.isConstant))
      this.hessian = { point: y, values: hessians.sum(y) }
    return { gradient, hessian: hessians.matrixOf(row, this.hessian.values) }
  }

  private model(row: number, y: Float64Array, run: RunContext, { curvature, concavity }: Split): Model {
    const gradient = this.gradient(row, y, run)
    return {
      constant: this.batch.value(row, y),
      gradient: compact(gradient, y.length),
      curvature,
      concavity: this.rows[row].isConvex ? undefined : concavity,
      support: gradient.indices.length < y.length ? gradient.indices : undefined,
      tied: this.hasCones && this.batch.jacobian(y, run).singular?.has(row),
    }
  }

  private gradient(row: number, y: Float64Array, run: RunContext): SparseVector {
    const { batch } = this
    return {
      indices: this.supports[row],
      values: batch.jacobian(y, run).values.subarray(batch.starts[row], batch.starts[row + 1]),
    }
  }

  private splitAt(row: number, y: Float64Array, { scale }: RunContext, fit: Fit | undefined): Split {
    if (fit?.hasFactors) {
      const parts = this.splitter.emptyParts()
      fit.addTo(parts, y, scale)
      return parts.finish()
    }
    this.convexifier ??= new Convexifier(
      this.batch,
      this.rows.map(({ isConvex }) => isConvex),
      this.isConstant,
      () => this.hessians(),
    )
    // A known convex function keeps its true Hessian, which predicted residuals could make indefinite.
    const squares = this.rows[row].isConvex ? undefined : fit?.squaresAt(y)
    return this.convexifier.splitOf(row, this.sidesAt(this.convexifier, y, scale, squares), y.length)
  }

  private sidesAt(convexifier: Convexifier, y: Float64Array, scale: Float64Array, squares?: Squares): Sides {
    if (squares) return convexifier.sides(y, scale, squares)
    if (this.split?.scale !== scale || (this.split.point !== y && !this.isConstant))
      this.split = { point: y, scale, sides: convexifier.sides(y, scale) }
    return this.split.sides
  }

  private hessians(): Hessians {
    this.exact ??= new Hessians(this.batch, ({ type }) => type.nonzeros)
    return this.exact
  }
}
