import type { SparseVector } from '@majorant/core'
import { maxNorm } from '@majorant/core/plugin'
import type { HessianTerm } from '../curvature/terms.js'
import type { Term } from '../graph/algebra.js'
import type { Elementary } from '../graph/elementary.js'
import { AFFINE, type Node } from '../graph/node.js'
import type { Tape } from './tape.js'

/**
 * The exact Hessian as a sum of outer products. By the chain rule, each curved node φ(u) adds its adjoint times
 * Σ ∂²φ/∂uᵢ∂uⱼ ∇uᵢ ∇uⱼᵀ. Infinite terms, as of x^1.5 at 0, are left to the safety term.
 */
export function hessianTerms(tape: Tape, curved: readonly Term[], squares?: ReadonlySet<Node>): HessianTerm[] {
  const terms: HessianTerm[] = []
  const add = (weight: number, a: Node, b?: Node, isResidual = false): void => {
    if (weight === 0) return
    const u = tape.direction(a)
    const v = b && tape.direction(b)
    const total = weight * a.multiple * (b ?? a).multiple
    if (total === 0 || !Number.isFinite(total) || !isUsable(a, u) || (b && !isUsable(b, v as SparseVector))) return
    terms.push(u === v ? { weight: 2 * total, u, v: undefined, isResidual } : { weight: total, u, v, isResidual })
  }
  for (const { weight, node } of curved) {
    const { args, value } = node
    const [a, b] = args
    const isResidual = weight > 0 && squares?.has(node)
    if (node.op === 'unary')
      add(weight * (node.fn as Elementary).second(a.value, node.constant), a, undefined, isResidual)
    else if (node.op === 'product') add(weight, a, b)
    else if (node.op === 'quotient') {
      add(-weight / b.value ** 2, a, b)
      add((2 * weight * value) / b.value ** 2, b)
    } else if (node.op === 'angle') {
      const share = weight / (a.value ** 2 + b.value ** 2) ** 2
      add(-2 * share * a.value * b.value, a)
      add(2 * share * a.value * b.value, b)
      add(share * (a.value ** 2 - b.value ** 2), a, b)
    } else if (node.op === 'norm') {
      for (let k = 0; k < args.length; k++) add((weight * node.weights[k] ** 2) / value, args[k], undefined, isResidual)
      add(-weight / value, node)
    } else if (Number.isFinite(weight)) for (const term of quadTerms(tape, node, weight)) terms.push(term)
  }
  return terms
}

function isUsable(node: Node, { values }: SparseVector): boolean {
  return values.length > 0 && (node.kind === AFFINE || maxNorm(values) < Infinity)
}

function quadTerms(tape: Tape, { args, matrix }: Node, weight: number): HessianTerm[] {
  const rows = args.map((arg) => tape.direction(arg))
  const isOneVariableEach = rows.every(
    ({ indices }, i) => indices.length === 1 && (i === 0 || indices[0] > rows[i - 1].indices[0]),
  )
  if (!args.every((arg, i) => Number.isFinite(arg.multiple * maxNorm(rows[i].values)))) return []
  if (isOneVariableEach) {
    const indices = Int32Array.from(rows, (row) => row.indices[0])
    const values = Float64Array.from(rows, (row, i) => args[i].multiple * row.values[0])
    return [{ weight: 2 * weight, u: { indices, values }, matrix }]
  }
  // 2 JᵀQJ = Σ uᵢ vᵢᵀ + vᵢ uᵢᵀ over the rows u of J and v of QJ.
  return rows
    .map((u, i) => {
      for (const [j, row] of rows.entries()) {
        tape.sum.add((matrix as Float64Array)[i * rows.length + j] * args[j].multiple, row)
      }
      return { weight: weight * args[i].multiple, u, v: tape.sum.take() }
    })
    .filter(({ u, v }) => u.indices.length > 0 && v.indices.length > 0)
}
