import { signsOf } from '../families/column.js'
import type { Family } from '../families/family.js'
import { type Members, membersOf, totalOf, writtenOut } from '../families/members.js'
import type { Row } from '../families/rows.js'
import type { Algebra } from '../graph/algebra.js'
import { type Claim, isConvex } from '../graph/convexity.js'
import { SQUARE } from '../graph/elementary.js'
import { type Node, QUADRATIC } from '../graph/node.js'
import { Quadratics } from './quadratics.js'
import { Tape } from './tape.js'

/** What holds for every member of a family, with a given sign. */
interface Verdict {
  /** Whether the elements that are not quadratic are convex. Undefined if that takes each member's own numbers. */
  readonly isConvex: boolean | undefined
  /** Whether the quadratic ones are all positive squares. */
  readonly areSquares: boolean
}

/** Proves functions convex. A family's elements are proved once, on their common form. */
export class Prover {
  private readonly verdicts = new Map<Members, Verdict[]>()

  constructor(
    private readonly algebra: Algebra,
    private readonly quadratics: Quadratics,
  ) {}

  isConvex(node: Node, sign = 1): boolean {
    return this.holds([[this.algebra.nodeOf(writtenOut(this.algebra, { weight: 1, node })), sign]])
  }

  /**
   * Whether a row's elements add up to a convex function. Undefined if that cannot be told without writing them out.
   * `isSumConvex` judges all the quadratic ones together.
   */
  areConvex({ terms, members }: Row, isSumConvex?: () => boolean): boolean | undefined {
    const verdicts = members.map(({ weight, node }) => this.verdictOn(membersOf(node), Math.sign(weight)))
    if (verdicts.some(({ isConvex }) => isConvex === false)) return false
    const claims = terms.map(({ weight, node }): Claim => [node, Math.sign(weight)])
    if (!this.holds(claims.filter(isGeneral))) return false
    if (verdicts.some(({ isConvex }) => isConvex === undefined)) return undefined
    return (verdicts.every((verdict) => verdict.areSquares) && areSquares(claims)) || isSumConvex?.()
  }

  private holds(claims: Claim[]): boolean {
    return isConvex(claims, this.algebra, (part, sign) => this.quadratics.convexPart(part, sign) !== undefined)
  }

  private verdictOn(members: Members, sign: number): Verdict {
    const known = this.verdicts.get(members) ?? []
    this.verdicts.set(members, known)
    known[sign + 1] ??= this.judge(members, sign)
    return known[sign + 1]
  }

  private judge(members: Members, sign: number): Verdict {
    const { family, sum } = members
    const claims = sum.elements.flatMap(({ node, weight }) => signsOf(weight).map((own): Claim => [node, sign * own]))
    const general = claims.filter(isGeneral)
    if (general.length === 0 || proverOf(family).holds(general))
      return { isConvex: true, areSquares: areSquares(claims) }
    // The common form treats data as unknowns, and has only the bounds that all members share. So one member is tried.
    const elements = sum.elements.filter(({ node }) => node.kind > QUADRATIC)
    const middle = family.size >> 1
    const sample = totalOf(this.algebra, { family, sum: { ...sum, elements } }, middle, middle + 1)
    return {
      isConvex: this.isConvex(this.algebra.nodeOf(sample), sign) ? undefined : false,
      areSquares: areSquares(claims),
    }
  }
}

const isGeneral = ([node]: Claim): boolean => node.kind > QUADRATIC

function areSquares(claims: readonly Claim[]): boolean {
  return claims.every((claim) => isGeneral(claim) || (claim[1] > 0 && claim[0].fn === SQUARE))
}

function proverOf({ algebra }: Family): Prover {
  return new Prover(algebra, new Quadratics(new Tape(algebra.graph)))
}
