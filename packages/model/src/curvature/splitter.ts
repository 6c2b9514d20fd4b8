import { splitHessian } from '@majorant/surrogates'
import { isSemidefinite } from '@majorant/surrogates/internal'
import { SparseSum } from '../sparse.js'
import { denseSum, sumOfBlock } from './block-sum.js'
import { addFit, isFit } from './least-squares.js'
import { addLowRank, vectorsOf } from './low-rank.js'
import { Parts } from './parts.js'
import { SemidefiniteTest } from './semidefinite.js'
import { type Block, blocksOf, type HessianTerm, isDiagonal, isSquare, type Split, widthOf } from './terms.js'

/** The most variables in a block that is split by its eigenvalues: at each step, and when once is enough. */
export const MOST_EIGENVALUES = { eachStep: 100, once: 300 }
const MOST_LOW_RANK_VECTORS = 64
/** A term in more variables than this is kept apart from a large sparse block, which it would fill. */
const NARROW = 16
const NOTHING: Split = {}

/** Splits Hessians into positive and negative parts, block by block, in the cheapest form that holds each. */
export class Splitter {
  private readonly sum: SparseSum
  private readonly scratch: Int32Array

  constructor(private readonly size: number) {
    this.sum = new SparseSum(size)
    this.scratch = new Int32Array(size)
  }

  emptyParts(): Parts {
    return new Parts(this.size, this.sum)
  }

  /** The Hessian as it is, if it is positive semidefinite. The verdict does not depend on the variables' units. */
  ifConvex(terms: readonly HessianTerm[]): Split | undefined {
    const parts = this.emptyParts()
    for (const block of this.coupledBlocks(terms, parts)) {
      if (this.addFewSquares(parts, block)) continue
      if (isFit(block) && block.terms.every((term) => term.isResidual)) addFit(parts, block)
      else if (!addIfSemidefinite(parts, block, sumOfBlock(block), true)) {
        if (!block.terms.every((term) => isDiagonal(term) || isPositiveSquare(term))) return undefined
        for (const term of block.terms) parts.addTerm(term)
      }
    }
    const split = parts.finish()
    return split.concavity ? undefined : split
  }

  split(terms: readonly HessianTerm[], scale: Float64Array, isConstant: boolean): Split {
    if (terms.length === 0) return NOTHING
    const parts = this.emptyParts()
    const mostEigenvalues = isConstant ? MOST_EIGENVALUES.once : MOST_EIGENVALUES.eachStep
    for (const block of this.coupledBlocks(terms, parts)) {
      if (this.addTightly(parts, block, scale, mostEigenvalues)) continue
      // Too large to split as one: the sparse and the wide terms go their own ways, and failing that each term does.
      const isWide = (term: HessianTerm): boolean => !term.matrix && widthOf(term) > NARROW
      const groups = [block.terms.filter((term) => !isWide(term)), block.terms.filter(isWide)]
      for (const group of groups) {
        const most = group.some((term) => term.matrix) ? Infinity : 0
        const isNew = group.length < block.terms.length || most > 0
        if (isNew && this.addTightly(parts, { ...block, terms: group }, scale, most)) continue
        for (const term of group) parts.addTerm(term, scale)
      }
    }
    return parts.finish()
  }

  /** The blocks of several variables. Lone variables go straight to the diagonal. */
  private coupledBlocks(terms: readonly HessianTerm[], parts: Parts): Block[] {
    const isSimple = terms.every(isDiagonal) || (terms.length === 1 && isSquare(terms[0]))
    if (isSimple) for (const term of terms) parts.addTerm(term)
    return (isSimple ? [] : blocksOf(terms, this.scratch)).filter((block) => {
      if (!block.terms.every(isDiagonal)) return true
      for (const term of block.terms) parts.addTerm(term)
      return false
    })
  }

  /** Adds the least positive part that a block can have, if that is cheap enough to find. */
  private addTightly(parts: Parts, block: Block, scale: Float64Array, mostEigenvalues: number): boolean {
    if (this.addFewSquares(parts, block)) return true
    const { terms, indices } = block
    const hasMatrix = terms.some((term) => term.matrix)
    const lowRank = Math.min(indices.length / 2, MOST_LOW_RANK_VECTORS)
    if (!hasMatrix && terms.length <= lowRank ** 2 && vectorsOf(terms).size <= lowRank) {
      addLowRank(parts, block, scale)
      return true
    }
    if (isFit(block)) {
      addFit(parts, block, scale)
      return true
    }
    const sum = sumOfBlock(block)
    if (addIfSemidefinite(parts, block, sum, false)) return true
    if (indices.length > Math.max(mostEigenvalues, hasMatrix ? MOST_EIGENVALUES.once : 0)) return false
    const matrix = sum instanceof Float64Array ? sum : denseSum(terms, block.position, indices.length)
    parts.addSplit(splitHessian(matrix, scale, indices))
    return true
  }

  /** Squares of one sign are their own split, and no larger than the matrix while they are fewer than the variables. */
  private addFewSquares(parts: Parts, { terms, indices }: Block): boolean {
    let coupling = 0
    for (const term of terms) {
      if (!isSquare(term) || term.weight > 0 !== terms[0].weight > 0) return false
      if (!isDiagonal(term)) coupling++
    }
    if (coupling > indices.length) return false
    for (const term of terms) parts.addTerm(term)
    return true
  }
}

function addIfSemidefinite(
  parts: Parts,
  block: Block,
  sum: ReturnType<typeof sumOfBlock>,
  isConstant: boolean,
): boolean {
  const n = block.indices.length
  const holds =
    sum !== undefined &&
    (block.terms.every(isPositiveSquare) ||
      (sum instanceof Float64Array
        ? isSemidefinite(sum, n)
        : new SemidefiniteTest(sum.rows, sum.columns, n, isConstant).passes(sum.values)))
  if (holds) parts.addSemidefinite(sum, block.indices)
  return holds
}

const isPositiveSquare = (term: HessianTerm): boolean => isSquare(term) && term.weight > 0
