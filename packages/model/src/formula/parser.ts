import { Fault, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'
import type { Comparison, Expression, Loop, Operand, Relation, Test } from './syntax.js'
import { type Token, tokenize, unquoted } from './tokens.js'

const POWERED = /^(a?(sin|cos|tan)|sinh|cosh|tanh|log|log10|ln|exp|abs|norm)$/
const RELATIONS = ['<=', '>=', '==']
const TESTS = [...RELATIONS, '<', '>', '!=', 'in']
const MISPLACED = new Map([
  ['if', "Write if(condition, a, b), or put the condition after a loop, as in 'for i in 1..n if i != k'."],
  ['where', "Write a condition as in 'for i in 1..n if i != k'."],
  [':', 'Write a range as 2..n.'],
  ['and', 'Write two constraints, or a range a <= formula <= b.'],
])

export function parseExpression(formula: string): Expression {
  const parser = new Parser(formula)
  const expression = parser.range()
  parser.finish()
  return expression
}

export function parseComparison(formula: string): Comparison {
  return new Parser(formula).comparison()
}

/** Recursive descent, one method for each level of precedence. */
class Parser {
  private readonly tokens: Token[]
  private position = 0
  private depth = 0
  /** Within a condition, brackets may hold another. */
  private isInCondition = false

  constructor(formula: string) {
    this.tokens = tokenize(formula)
  }

  comparison(): Comparison {
    const sides = [this.sum()]
    const relation = this.next.text as Relation
    if (this.next.kind === 'end' || this.next.text === 'for')
      throw new Fault('A constraint needs <=, >= or ==.', this.next.at)
    while (RELATIONS.includes(this.next.text)) {
      const isRange = this.next.text === relation && relation !== '==' && sides.length === 2
      if (sides.length > 1 && !isRange)
        throw new Fault('A range is written a <= formula <= b. Split this into two constraints.', this.next.at)
      this.position++
      sides.push(this.sum())
    }
    const { text, at } = this.next
    if (text === '<' || text === '>')
      throw new Fault(
        `A strict ${text} is not allowed in a constraint, since an optimum may lie on the limit. Write ${text}=.`,
        at,
      )
    if (text === '!=') throw new Fault('A constraint cannot say "not equal". Use <=, >= or ==.', at)
    const loops = this.loops()
    this.finish()
    return { sides, relation, loops }
  }

  /** A formula, or `from..to`. */
  range(): Expression {
    const from = this.sum()
    return this.take('..') ? { kind: 'range', from, to: this.sum(), at: from.at } : from
  }

  private condition(): Expression {
    const was = this.isInCondition
    this.isInCondition = true
    const condition = this.joined('or', () => this.joined('and', () => this.negation()))
    this.isInCondition = was
    return condition
  }

  private joined(kind: 'and' | 'or', operand: () => Expression): Expression {
    const args = [operand()]
    while (this.take(kind)) args.push(operand())
    return args.length === 1 ? args[0] : { kind, args, at: args[0].at }
  }

  /** A file may have a value named `not`, and then no other value follows it. */
  private negation(): Expression {
    const { at } = this.next
    let isNegated = false
    while (this.next.text === 'not' && /^[^-+*/^[\]),.<>=!]/.test(this.tokens[this.position + 1].text)) {
      this.position++
      isNegated = !isNegated
    }
    return isNegated ? { kind: 'not', args: [this.tests()], at } : this.tests()
  }

  /** `1 < i <= n` is two tests. */
  private tests(): Expression {
    let left = this.range()
    const args: Expression[] = []
    for (;;) {
      const { at } = this.next
      const isNegated = this.next.text === 'not' && this.tokens[this.position + 1].text === 'in' && this.take('not')
      if (!TESTS.includes(this.next.text)) break
      const relation = this.tokens[this.position++].text as Test
      const test: Expression = { kind: 'test', relation, left, right: this.range(), at }
      args.push(isNegated ? { kind: 'not', args: [test], at } : test)
      left = test.right
    }
    return args.length > 1 ? { kind: 'and', args, at: args[0].at } : (args[0] ?? left)
  }

  private sum(): Expression {
    const { at } = this.next
    const terms = this.operands('+', '-', () => this.product())
    return terms.length === 1 ? terms[0].expression : { kind: 'sum', terms, at }
  }

  finish(): void {
    if (this.next.kind !== 'end') this.refuse('the end of the formula')
  }

  private product(): Expression {
    const { at } = this.next
    const factors = this.operands('*', '/', () => this.signed())
    return factors.length === 1 ? factors[0].expression : { kind: 'product', factors, at }
  }

  private operands(direct: string, inverse: string, operand: () => Expression): Operand[] {
    const operands = [{ isInverse: false, expression: operand() }]
    while (this.next.text === direct || this.next.text === inverse) {
      operands.push({ isInverse: this.tokens[this.position++].text === inverse, expression: operand() })
    }
    return operands
  }

  /** Every nested thing passes through here, so this is where depth is counted. */
  private signed(): Expression {
    const { at } = this.next
    if (++this.depth > LIMITS.formulaNesting) throw new Fault(refusal('formulaNesting'), at)
    let expression: Expression
    if (this.take('-')) expression = { kind: 'sum', terms: [{ isInverse: true, expression: this.signed() }], at }
    else if (this.take('+')) expression = this.signed()
    else if (this.take('√')) expression = { kind: 'call', name: 'sqrt', args: [this.signed()], loops: [], at }
    else {
      expression = this.atom()
      if (this.take('^')) expression = this.power(expression, at)
    }
    this.depth--
    return expression
  }

  private power(base: Expression, at: number): Expression {
    const from = this.position
    const exponent = this.signed()
    const hasArgument = this.next.text === '(' || (this.next.kind === 'name' && this.next.text !== 'for')
    if (base.kind !== 'name' || !POWERED.test(base.name) || !hasArgument) return { kind: 'power', base, exponent, at }
    const textOf = (tokens: Token[]): string => tokens.map(({ text }) => text).join('')
    const power = textOf(this.tokens.slice(from, this.position))
    const short = /^\(([^()]+)\)/.exec(textOf(this.tokens.slice(this.position, this.position + 8)))?.[1]
    const call = `${base.name}(${this.next.text === '(' ? (short ?? '...') : this.next.text})`
    const inverse = /^\(?-1\)?$/.test(power) && /^(sin|cos|tan)$/.test(base.name)
    const fix = inverse ? `${quote(`a${call}`)} for the inverse function` : quote(`${call}^${power}`)
    throw new Fault(`A power cannot stand between a function and its argument. Write ${fix}.`, at)
  }

  /** A value, with any indices and columns after it. */
  private atom(): Expression {
    let of = this.primary()
    for (let depth = this.depth; this.next.text === '[' || this.next.kind === 'column'; depth++) {
      const { text, at } = this.tokens[this.position++]
      if (depth > LIMITS.formulaNesting) throw new Fault(refusal('formulaNesting'), at)
      if (text !== '[' && this.next.text === '(')
        throw new Fault(`${quote(`${text}(`)} has no meaning in a formula. A function stands first, as in sum(x).`, at)
      if (text !== '[') of = { kind: 'column', of, heading: text.slice(1), at: at + 1 }
      else {
        const indices = this.closed(
          this.list(() => this.index()),
          ']',
        )
        of =
          of.kind === 'name' && of.indices.length === 0 ? { ...of, indices } : { kind: 'index', of, indices, at: of.at }
      }
    }
    return of
  }

  private primary(): Expression {
    const { kind, text, at } = this.next
    if (this.take('(')) return this.closed(this.isInCondition ? this.condition() : this.range(), ')')
    if (this.take('['))
      return this.closed({ kind: 'list', args: this.list(() => this.range()), loops: this.loops(), at }, ']')
    if (!['number', 'name', 'text'].includes(kind) || text === 'for') this.refuse('a number, a name or (')
    this.position++
    if (kind === 'text') return { kind, value: unquoted(text), at }
    if (kind === 'number') {
      if (!Number.isFinite(Number(text))) throw new Fault(`${quote(text)} is too large a number.`, at)
      return { kind, value: Number(text), at }
    }
    if (!this.take('(')) return { kind: 'name', name: text, indices: [], at }
    const args = this.list(() => (text === 'if' ? this.condition() : this.range()))
    return this.closed({ kind: 'call', name: text, args, loops: this.loops(), at }, ')')
  }

  private index(): Expression {
    const { at } = this.next
    return this.take(':') ? { kind: 'all', at } : this.range()
  }

  private list(item: () => Expression): Expression[] {
    const items = [item()]
    while (this.take(',')) items.push(item())
    return items
  }

  private loops(): Loop[] {
    const loops: Loop[] = []
    while (this.take('for') || (loops.length > 0 && this.take(','))) {
      const { kind, text: name, at } = this.next
      if (this.depth + loops.length >= LIMITS.formulaNesting) throw new Fault(refusal('formulaNesting'), at)
      if (kind !== 'name') this.refuse("a name, as in 'for i in 1..n'")
      this.position++
      if (!this.take('in')) this.refuse("'in', as in 'for i in 1..n'")
      loops.push({ name, set: this.range(), condition: this.take('if') ? this.condition() : undefined })
    }
    return loops
  }

  private closed<T>(inside: T, bracket: string): T {
    if (this.take(bracket)) return inside
    if (this.next.kind !== 'end') this.refuse(bracket)
    throw new Fault(
      `A ${bracket} is missing. If the formula has a comma and stands within { }, put it in quotes.`,
      this.next.at,
    )
  }

  private get next(): Token {
    return this.tokens[this.position]
  }

  private take(text: string): boolean {
    const isThere = this.next.text === text
    if (isThere) this.position++
    return isThere
  }

  private refuse(wanted: string): never {
    const { kind, text, at } = this.next
    const before = this.tokens[this.position - 1]
    const followsValue =
      before &&
      (before.kind !== 'sign' || before.text === ')' || before.text === ']') &&
      !['for', 'in'].includes(before.text)
    if (text === 'for')
      throw new Fault(
        'A loop belongs inside sum( ), prod( ), min( ), max( ) or [ ], or at the end of a constraint.',
        at,
      )
    if (followsValue && MISPLACED.has(text))
      throw new Fault(`${quote(text)} does not belong here. ${MISPLACED.get(text)}`, at)
    if (followsValue && !wanted.includes('for i') && (kind === 'name' || kind === 'number' || text === '(')) {
      throw new Fault(
        `An operator is missing before ${quote(text)}. To multiply, write ${quote(`${before.text}*${text}`)}.`,
        at,
      )
    }
    if (text === ',' && before?.kind === 'number')
      throw new Fault('A comma does not belong here. Write decimals with a point.', at)
    if (TESTS.includes(text) && followsValue)
      throw new Fault(
        `${text} does not belong here. A comparison is a whole constraint, or the condition of if(condition, a, b).`,
        at,
      )
    throw new Fault(`Expected ${wanted}, but ${kind === 'end' ? 'the formula ends' : `found ${quote(text)}`}.`, at)
  }
}
