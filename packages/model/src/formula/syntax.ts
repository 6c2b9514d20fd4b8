/** `at` is the place within the formula. Sums and products are lists, so that a long one makes no deep tree. */
export type Expression = { readonly at: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'text'; readonly value: string }
  | { readonly kind: 'name'; readonly name: string; readonly indices: readonly Expression[] }
  /** Indices of anything but a name. */
  | { readonly kind: 'index'; readonly of: Expression; readonly indices: readonly Expression[] }
  | { readonly kind: 'column'; readonly of: Expression; readonly heading: string }
  /** `:` as an index. */
  | { readonly kind: 'all' }
  | { readonly kind: 'range'; readonly from: Expression; readonly to: Expression }
  | { readonly kind: 'list'; readonly args: readonly Expression[]; readonly loops: readonly Loop[] }
  | {
      readonly kind: 'call'
      readonly name: string
      readonly args: readonly Expression[]
      readonly loops: readonly Loop[]
    }
  | { readonly kind: 'sum'; readonly terms: readonly Operand[] }
  | { readonly kind: 'product'; readonly factors: readonly Operand[] }
  | { readonly kind: 'power'; readonly base: Expression; readonly exponent: Expression }
  | { readonly kind: 'test'; readonly relation: Test; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'and' | 'or' | 'not'; readonly args: readonly Expression[] }
)

export type Of<Kind extends Expression['kind']> = Expression & { readonly kind: Kind }

/** Inverse means subtracted in a sum, and divided by in a product. */
export interface Operand {
  readonly isInverse: boolean
  readonly expression: Expression
}

export interface Loop {
  readonly name: string
  readonly set: Expression
  readonly condition?: Expression
}

export type Relation = '<=' | '>=' | '=='
export type Test = Relation | '<' | '>' | '!=' | 'in'

/** Two sides and a relation, or three and two. */
export interface Comparison {
  readonly sides: readonly Expression[]
  readonly relation: Relation
  readonly loops: readonly Loop[]
}

function partsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'name':
      return expression.indices
    case 'index':
      return [expression.of, ...expression.indices]
    case 'column':
      return [expression.of]
    case 'range':
      return [expression.from, expression.to]
    case 'list':
    case 'call':
      return [
        ...expression.args,
        ...expression.loops.flatMap(({ set, condition }) => (condition ? [set, condition] : [set])),
      ]
    case 'sum':
      return expression.terms.map((term) => term.expression)
    case 'product':
      return expression.factors.map((factor) => factor.expression)
    case 'power':
      return [expression.base, expression.exponent]
    case 'test':
      return [expression.left, expression.right]
    default:
      return 'args' in expression ? expression.args : []
  }
}

const NAMES = new WeakMap<Expression, Set<string>>()

/** Every name that an expression mentions, in its plain spelling too. */
export function namesIn(expression: Expression): ReadonlySet<string> {
  let names = NAMES.get(expression)
  if (names) return names
  names = new Set()
  const pending = [expression]
  for (const part of pending) {
    if (part.kind === 'name') names.add(part.name).add(part.name.normalize('NFKC'))
    for (const inner of partsOf(part)) pending.push(inner)
  }
  NAMES.set(expression, names)
  return names
}
