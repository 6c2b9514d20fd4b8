import { Fault, quote } from '../fault.js'
import { LIMITS, refusal } from '../limits.js'
import type { Comparison, Expression, Loop, Operand, Relation } from './syntax.js'
import { type Token, tokenize } from './tokens.js'

const POWERED = /^(a?(sin|cos|tan)|sinh|cosh|tanh|log|log10|ln|exp|abs|norm)$/
const RELATIONS = ['<=', '>=', '==']

export function parseExpression(formula: string): Expression {
  const parser = new Parser(formula)
  const expression = parser.sum()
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
    const loops = this.loops()
    this.finish()
    return { sides, relation, loops }
  }

  sum(): Expression {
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

  private atom(): Expression {
    const { kind, text, at } = this.next
    if (this.take('(')) return this.closed(this.sum(), ')')
    if (kind !== 'number' && (kind !== 'name' || text === 'for')) this.refuse('a number, a name or (')
    this.position++
    if (kind === 'number') {
      if (!Number.isFinite(Number(text))) throw new Fault(`${quote(text)} is too large a number.`, at)
      return { kind, value: Number(text), at }
    }
    if (this.take('('))
      return this.closed({ kind: 'call', name: text, args: this.list(), loops: this.loops(), at }, ')')
    let indices: Expression[] = []
    while (this.take('[')) indices = indices.concat(this.closed(this.list(), ']'))
    return { kind: 'name', name: text, indices, at }
  }

  private list(): Expression[] {
    const items = [this.sum()]
    while (this.take(',')) items.push(this.sum())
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
      const from = this.sum()
      if (!this.take('..')) this.refuse("'..', as in 'for i in 1..n'")
      loops.push({ name, from, to: this.sum() })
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
      throw new Fault('A loop belongs inside sum( ), prod( ), min( ) or max( ), or at the end of a constraint.', at)
    if (followsValue && !wanted.includes('for i') && (kind === 'name' || kind === 'number' || text === '(')) {
      throw new Fault(
        `An operator is missing before ${quote(text)}. To multiply, write ${quote(`${before.text}*${text}`)}.`,
        at,
      )
    }
    if (text === ',' && before?.kind === 'number')
      throw new Fault('A comma does not belong here. Write decimals with a point.', at)
    if (RELATIONS.includes(text) && followsValue)
      throw new Fault(`${text} does not belong here. Only a constraint compares, and not within brackets.`, at)
    throw new Fault(`Expected ${wanted}, but ${kind === 'end' ? 'the formula ends' : `found ${quote(text)}`}.`, at)
  }
}
