import type { StepReview } from '@majorant/core'
import { TriangularFactor } from '@majorant/surrogates/internal'
import { addFactors, isWorthFactors } from '../curvature/least-squares.js'
import type { Parts } from '../curvature/parts.js'
import { Multipliers } from '../derivatives/multipliers.js'
import type { Batch } from './batch.js'
import { type Column, entryOf, ONE, signsOf, ZERO } from './column.js'
import { GRAM, RESIDUAL } from './element-type.js'
import type { Input } from './family.js'
import { contributionsOf, forEachChunk, type Squares } from './hessians.js'
import type { Part } from './part.js'

/** The squared residuals in a batch of one row, within one run. It does for them what `Residuals` does for a graph. */
export class Fit {
  /** Whether the Jacobian is small and full enough to be reduced to a triangular factor. */
  readonly hasFactors: boolean
  private from?: Float64Array
  private readonly multipliers = new Multipliers()
  /** The parts whose residuals are nonlinear. */
  private readonly curved: readonly Part[]

  static of(batch: Batch): Fit | undefined {
    const isResidual = ({ type, weight }: Part): boolean => type.isSquare && !signsOf(weight).includes(-1)
    const parts = batch.size === 1 ? batch.parts.filter(isResidual) : []
    return parts.length > 0 ? new Fit(batch, parts) : undefined
  }

  private constructor(
    private readonly batch: Batch,
    private readonly parts: readonly Part[],
  ) {
    this.curved = parts.filter(({ type }) => !type.isQuadratic)
    const coupling = parts.filter((part) => part.widthOf(part.type.inputs) > 1)
    const rows = coupling.reduce((sum, { size }) => sum + size, 0)
    const entries = coupling.reduce((sum, part) => sum + part.size * part.widthOf(part.type.inputs), 0)
    this.hasFactors = isWorthFactors(rows, batch.variables.length, entries)
  }

  learn({ verdict, point, step }: StepReview): void {
    const { from, curved } = this
    if (verdict !== 'accepted' || !from || curved.length === 0) return
    const weights = joined(
      curved.map(({ weight, size }) => (weight.length === 1 ? new Float64Array(size).fill(weight[0]) : weight)),
    )
    const [before, predicted, after] = [this.residuals(from), this.residuals(from, step), this.residuals(point)]
    this.multipliers.learn(point, { weights, before, predicted, after })
  }

  /** The inputs for the Hessian at y, if a step led there. */
  squaresAt(y: Float64Array): Squares | undefined {
    this.from = y
    const multipliers = this.multipliers.at(y)
    return multipliers && this.squares(multipliers, ONE)
  }

  addTo(sum: Parts, y: Float64Array, scale: Float64Array): void {
    const { batch, parts } = this
    this.from = y
    const factor = new TriangularFactor(batch.variables.length)
    for (const part of parts) addRows(factor, part, y, batch.variables.length)
    const residuals = this.multipliers.at(y) ?? this.residuals(y)
    const others = batch.parts.filter((part) => !(part.type.isQuadratic && parts.includes(part)))
    const rest =
      others.length > 0 ? denseSum(others, y, this.squares(residuals, ZERO), batch.variables.length) : undefined
    addFactors(sum, factor, rest, batch.variables, scale)
  }

  /** The nonlinear residuals at y, or their tangents a step further on. */
  private residuals(y: Float64Array, step?: Float64Array): Float64Array {
    return joined(this.curved.map((part) => predict(part, y, step)))
  }

  private squares(multipliers: Float64Array, gram: Column): Squares {
    let end = 0
    const inputsOf = ({ inputs, size }: Part): Input[] => {
      end += size
      const residual = { constant: multipliers.subarray(end - size, end), slots: [] }
      return Object.assign(inputs.slice(), { [GRAM]: { constant: gram, slots: [] }, [RESIDUAL]: residual })
    }
    return new Map(this.curved.map((part) => [part, inputsOf(part)]))
  }
}

function joined(lists: readonly Float64Array[]): Float64Array {
  if (lists.length === 1) return lists[0]
  const all = new Float64Array(lists.reduce((length, list) => length + list.length, 0))
  let at = 0
  for (const list of lists) {
    all.set(list, at)
    at += list.length
  }
  return all
}

function predict(part: Part, y: Float64Array, step?: Float64Array): Column {
  const { residual, inputs } = part.type
  const values = new Float64Array(part.size)
  part.run(residual, y, (registers, from, count) => {
    values.set(registers.subarray(residual.outputs[0], residual.outputs[0] + count), from)
    if (!step) return
    for (const [a, input] of inputs.entries()) {
      for (const { variables, weight } of part.inputs[input].slots) {
        for (let k = 0, at = residual.outputs[a + 1]; k < count; k++)
          values[from + k] += registers[at + k] * entryOf(weight, from + k) * step[variables[from + k]]
      }
    }
  })
  return values
}

function addRows(factor: TriangularFactor, part: Part, y: Float64Array, n: number): void {
  const { residual, inputs } = part.type
  const slots = inputs.flatMap((input, a) =>
    part.inputs[input].slots.map(({ weight }, s) => ({
      weight,
      places: part.places[input][s],
      at: residual.outputs[a + 1],
    })),
  )
  const row = new Float64Array(n)
  part.run(residual, y, (registers, from, count) => {
    for (let k = 0; k < count; k++) {
      const root = Math.sqrt(2 * entryOf(part.weight, from + k))
      let total = 0
      for (let s = 0; s < slots.length; s++) {
        const { weight, places, at } = slots[s]
        const slope = root * entryOf(weight, from + k) * registers[at + k]
        row[places[from + k]] += slope
        total += slope
      }
      if (Number.isFinite(total)) factor.addRow(row)
      else row.fill(0)
    }
  })
}

function denseSum(parts: readonly Part[], y: Float64Array, squares: Squares, n: number): Float64Array {
  const sum = new Float64Array(n * n)
  for (const part of parts) {
    const contributions = contributionsOf(part, part.type.nonzeros)
    forEachChunk(part, part.type.nonzeros, y, squares, (registers, outputs, from, count) => {
      for (const { pair, weights, ends, isMirrored } of contributions) {
        for (let k = from, at = outputs[pair] - from; k < from + count; k++) {
          const entry = entryOf(part.weight, k) * entryOf(weights[0], k) * entryOf(weights[1], k) * registers[at + k]
          sum[ends[0][k] * n + ends[1][k]] += entry
          if (isMirrored) sum[ends[1][k] * n + ends[0][k]] += entry
        }
      }
    })
  }
  return sum
}
