import type { Labels } from '../formula/labels.js'
import type { Scope } from '../formula/scope.js'
import type { Expression } from '../formula/syntax.js'
import { axisOf, isScalar, isVector, type Value } from '../formula/values.js'
import { consecutive } from '../sparse.js'
import { Expansion, isEntrywise } from './expansion.js'
import { decline, Family, type Sum } from './family.js'

/** A family with a member for each entry of a formula in whole vectors, as in (a*exp(b*t) - y)^2. */
export class VectorExpansion extends Expansion {
  readonly family: Family
  private readonly values = new Map<Expression, Value>()
  /** Those of the vectors so far. Vectors with other labels would have to be put in order first. */
  private labels?: Labels
  private hasOpenAxis = false

  constructor(scope: Scope, formula: Expression) {
    super(scope)
    this.family = new Family(this.lengthOf(formula), scope.algebra.graph)
  }

  protected varies({ kind }: Expression): boolean {
    return kind !== 'number'
  }

  protected isCounter(): boolean {
    return false
  }

  protected operand(expression: Expression): Sum {
    const value = this.values.get(expression) ?? this.scope.value(expression)
    if (isScalar(value)) return this.repeated(value)
    if (!isVector(value) || value.length !== this.family.size) return decline()
    const axis = axisOf(value, 0)
    this.hasOpenAxis ||= axis?.kind === 'open'
    this.labels ??= axis?.labels
    // Variables with a plain size take on the labels that they meet, which is left to the expander.
    if ((axis?.labels && axis.labels !== this.labels) || (this.labels && this.hasOpenAxis)) decline()
    return this.entriesAt(value, consecutive(0, value.length))
  }

  /** That of the first vector that the formula names outright, or 0. */
  private lengthOf(expression: Expression): number {
    if (expression.kind === 'name' || expression.kind === 'column') {
      const value = this.scope.value(expression)
      this.values.set(expression, value)
      return isVector(value) ? value.length : 0
    }
    return this.operandsOf(expression).reduce((length, operand) => length || this.lengthOf(operand), 0)
  }

  private operandsOf(expression: Expression): readonly Expression[] {
    if (expression.kind === 'sum') return expression.terms.map((term) => term.expression)
    if (expression.kind === 'product') return expression.factors.map((factor) => factor.expression)
    if (expression.kind === 'power') return [expression.base, expression.exponent]
    return expression.kind === 'call' && isEntrywise(this.scope, expression) ? expression.args : []
  }
}
