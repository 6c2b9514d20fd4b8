/** `at` is the place within the formula. Sums and products are lists, so that a long one makes no deep tree. */
export type Expression = { readonly at: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string; readonly indices: readonly Expression[] }
  | {
      readonly kind: 'call'
      readonly name: string
      readonly args: readonly Expression[]
      readonly loops: readonly Loop[]
    }
  | { readonly kind: 'sum'; readonly terms: readonly Operand[] }
  | { readonly kind: 'product'; readonly factors: readonly Operand[] }
  | { readonly kind: 'power'; readonly base: Expression; readonly exponent: Expression }
)

/** Inverse means subtracted in a sum, and divided by in a product. */
export interface Operand {
  readonly isInverse: boolean
  readonly expression: Expression
}

export interface Loop {
  readonly name: string
  readonly from: Expression
  readonly to: Expression
}

export type Relation = '<=' | '>=' | '=='

/** Two sides and a relation, or three and two. */
export interface Comparison {
  readonly sides: readonly Expression[]
  readonly relation: Relation
  readonly loops: readonly Loop[]
}
