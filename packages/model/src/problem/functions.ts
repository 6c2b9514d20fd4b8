import type { LinearConstraint, Surrogate, Variable } from '@majorant/core'
import { entryCount, entryName } from '@majorant/core/internal'
import { sidesOfFamily } from '../families/loops.js'
import { Fault, quote } from '../fault.js'
import type { Document } from '../files/document.js'
import type { Tree } from '../files/tree.js'
import { aligned, entriesAt } from '../formula/arrays.js'
import type { Expander } from '../formula/expander.js'
import type { Axis, Key } from '../formula/labels.js'
import { parseComparison, parseExpression } from '../formula/parser.js'
import type { Comparison } from '../formula/syntax.js'
import { countOf, isScalar, type Value } from '../formula/values.js'
import type { Scalar } from '../graph/algebra.js'
import { Jumps } from '../piecewise/jumps.js'
import { type Choice, EQUALITY, formulaIn, readChoice, splitAtMinus, surrogateOf } from './choice.js'
import type { DataReader } from './data.js'
import { Formulas } from './formulas.js'
import { readsOutputs } from './outputs.js'

const SENSES = ['minimize', 'maximize', 'minimise', 'maximise']

/** Reads a file's objectives and constraints, and sorts the constraints by kind. */
export class FunctionReader {
  readonly objectives = new Map<string, Surrogate>()
  readonly constraints = new Map<string, Surrogate>()
  readonly equalities = new Map<string, Surrogate>()
  readonly linear: LinearConstraint[] = []
  /** The functions that use a simulator's outputs. */
  readonly outputReaders = new Set<Surrogate>()
  readonly jumps: Jumps
  private readonly formulas: Formulas
  private readonly variableCount: number
  private readonly hasLabelledVariables: boolean
  private readonly constraintNames = new Set<string>()

  constructor(
    private readonly document: Document,
    private readonly data: DataReader,
    private readonly expander: Expander,
    variables: readonly Variable[],
  ) {
    this.formulas = new Formulas(expander.algebra)
    this.jumps = new Jumps(this.formulas, expander.jumps)
    this.variableCount = variables.reduce((count, variable) => count + entryCount(variable), 0)
    this.hasLabelledVariables = variables.some(({ over }) => over?.some(Array.isArray))
  }

  readObjective(name: string, tree: Tree): void {
    const { formula, key, choice } = this.entryOf(tree, `the objective ${quote(name)}`, SENSES)
    this.document.within(formula, () => {
      this.expander.algebra.graph.budget.spend('functions', 1)
      const expression = parseExpression(formulaIn(formula))
      const [plus, minus] =
        choice?.kind === 'dc' ? splitAtMinus(this.expander, expression) : [this.expander.scalar(expression), 0]
      const maximized = key.startsWith('max')
      this.objectives.set(name, this.surrogate(choice, maximized ? [minus, plus] : [plus, minus], maximized))
    })
  }

  readConstraint(name: string, tree: Tree): void {
    const { formula, choice } = this.entryOf(tree, `the constraint ${quote(name)}`, ['require'])
    this.document.within(formula, () => {
      const comparison = parseComparison(formulaIn(formula))
      const nextSides = choice ? undefined : sidesOfFamily(this.expander, comparison)
      this.expander.repeat(comparison.loops, (counters) => {
        if (nextSides) return this.add(entryName(name, counters), nextSides(), comparison.relation === '==', undefined)
        const { algebra } = this.expander
        const { operands, sizes, axes } = aligned(algebra, this.risingSides(comparison, choice))
        const length = countOf(sizes)
        for (let k = 0; k < length; k++) {
          const member = entryName(name, [...counters, ...this.indicesOf(k, sizes, axes)])
          this.add(member, entriesAt(algebra, operands, k), comparison.relation === '==', choice)
        }
      })
    })
  }

  /** The labels or positions of an array's k-th entry. A file's own labels show once the problem is stated in labels. */
  private indicesOf(k: number, sizes: readonly number[], axes: readonly (Axis | undefined)[]): Key[] {
    return sizes.map((size, d) => {
      const place = Math.floor(k / countOf(sizes.slice(d + 1))) % size
      const axis = axes[d]
      if (axis?.kind === 'slice') return axis.names[place]
      return axis?.kind === 'named' || (axis?.kind === 'file' && this.hasLabelledVariables)
        ? axis.labels.names[place]
        : place + 1
    })
  }

  private entryOf(tree: Tree, what: string, formulaKeys: string[]): { formula: Tree; key: string; choice?: Choice } {
    if (!(tree.value instanceof Map)) return { formula: tree, key: formulaKeys[0] }
    const broken = [...tree.value].find(([key, { value }]) => value === null && /[()[\]]/.test(key))
    if (broken) this.document.fail('A comma has cut this formula short. Within { }, put it in quotes.', tree.at)
    const keys = this.document.mapping(tree, what, [...formulaKeys, 'surrogate', 'description'])
    const given = formulaKeys.filter((key) => keys.has(key))
    if (given.length !== 1)
      this.document.fail(`Give ${what} one formula, under ${formulaKeys.slice(0, 2).join(' or ')}.`, tree.at)
    return {
      formula: keys.get(given[0]) as Tree,
      key: given[0],
      choice: readChoice(this.document, this.data, keys.get('surrogate')),
    }
  }

  /** A comparison's sides from the least to the greatest. For `dc`, g − h <= c is read as g − c <= h. */
  private risingSides({ sides, relation }: Comparison, choice: Choice | undefined): Value[] {
    const { expander, formulas } = this
    const rising = relation === '>=' ? sides.toReversed() : sides
    const values = rising.map((side) => expander.value(side))
    const [left, right] = values
    if (choice?.kind !== 'dc' || values.length > 2 || !isScalar(left) || !isScalar(right)) return values
    const isConvex = (side: Scalar): boolean => formulas.isConvex(expander.algebra.nodeOf(side))
    if (typeof right === 'number' && !isConvex(left)) {
      const [plus, minus] = splitAtMinus(expander, rising[0])
      return [expander.algebra.difference(plus, right), minus]
    }
    if (typeof left !== 'number' || isConvex(right)) return values
    const [plus, minus] = splitAtMinus(expander, rising[1])
    return [expander.algebra.sum([left, minus]), plus]
  }

  private add(name: string, sides: Scalar[], isEquality: boolean, choice: Choice | undefined): void {
    const [low, middle, high] = sides
    if (high === undefined) {
      this.addPair(name, low, middle, isEquality, choice)
      return
    }
    const hasNumberEnds = typeof low === 'number' && typeof high === 'number'
    if (hasNumberEnds && low > high)
      throw new Fault(`The range runs from ${low} down to ${high}, which no value meets. Are its ends swapped?`)
    const linear = hasNumberEnds && !choice && this.formulas.asLinear(middle)
    if (linear)
      this.linear.push({
        name: this.claim(name),
        coefficients: linear.coefficients,
        min: low - linear.constant,
        max: high - linear.constant,
      })
    else if (hasNumberEnds && low === high) this.addPair(name, middle, high, true, choice)
    else {
      this.addPair(`${name} (lower)`, low, middle, false, choice)
      this.addPair(`${name} (upper)`, middle, high, false, choice)
    }
  }

  private addPair(name: string, left: Scalar, right: Scalar, isEquality: boolean, choice: Choice | undefined): void {
    const { formulas } = this
    // A stated constant changes the method's steps, so such an inequality keeps its surrogate even if it is linear.
    const isKept = !isEquality && choice !== undefined && 'constant' in choice
    const linear = isKept ? undefined : formulas.asLinear(formulas.algebra.difference(left, right))
    if (linear)
      this.linear.push({
        name: this.claim(name),
        coefficients: linear.coefficients,
        min: isEquality ? -linear.constant : -Infinity,
        max: -linear.constant,
      })
    else if (isEquality) this.equalities.set(this.claim(name), this.surrogate(EQUALITY, [left, right]))
    else this.constraints.set(this.claim(name), this.surrogate(choice, [left, right]))
  }

  /** The surrogate of the first part less the second. */
  private surrogate(choice: Parameters<typeof surrogateOf>[1], parts: Scalar[], maximized = false): Surrogate {
    const { formulas } = this
    const make = ([plus, minus]: readonly Scalar[]): Surrogate => surrogateOf(formulas, choice, plus, minus)
    const surrogate = this.jumps.surrogateOf(parts, make, maximized ? { maximized } : {})
    if (readsOutputs(formulas.algebra, parts, this.variableCount)) this.outputReaders.add(surrogate)
    return surrogate
  }

  private claim(name: string): string {
    this.expander.algebra.graph.budget.spend('functions', 1)
    if (this.constraintNames.has(name)) throw new Fault(`Two constraints are named ${quote(name)}. Rename one.`)
    this.constraintNames.add(name)
    return name
  }
}
