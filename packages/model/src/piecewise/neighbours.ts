import type { Problem, Surrogate } from '@majorant/core'
import type { Node } from '../graph/node.js'
import type { Jumps, Sides } from './jumps.js'

/** Up to this many pieces, all are tried. */
const MOST_PIECES = 32
/** Up to this many tests, each is tried on its other side, wherever the point lies. */
const MOST_FLIPS = 200
/** A point this near a border, relative to its test's size, touches the piece beyond. */
const TOUCHING = 1e-6

/** Lists the pieces of a problem that are worth a solve. */
export class Neighbours {
  private readonly functions: Surrogate[]

  constructor(
    private readonly problem: Problem,
    private readonly jumps: Jumps,
  ) {
    this.functions = [problem.objectives, problem.constraints, problem.equalities].flatMap((group) =>
      Object.values(group ?? {}),
    )
  }

  /** The piece that holds x, or the one across a test from it. */
  at(x: Float64Array, flipped?: Node): Sides {
    return this.jumps.sidesOf(this.functions, (test) => this.isLow(test, x) !== (test === flipped))
  }

  /** Every piece, unless there are too many. */
  all(x: Float64Array): Sides[] | undefined {
    return this.combinations(x, () => true)
  }

  /** The tests on whose border x lies. */
  borders(x: Float64Array): Node[] {
    return [...this.at(x).keys()].filter((test) => this.touches(test, x))
  }

  /** All pieces that could hold a better point as near x as one likes, unless there are too many. */
  touching(x: Float64Array): Sides[] | undefined {
    const blocked = this.blocked(x)
    return this.combinations(x, (test) => !blocked.has(test) && this.touches(test, x))
  }

  /** The tests to try on their other side, one at a time. */
  flips(x: Float64Array): Node[] {
    const tests = [...this.at(x).keys()]
    if (tests.length <= MOST_FLIPS) return tests
    const blocked = this.blocked(x)
    return this.borders(x).filter((test) => !blocked.has(test))
  }

  private isLow(test: Node, x: Float64Array): boolean {
    return this.jumps.valueAt(test, x) <= 0
  }

  private touches(test: Node, x: Float64Array): boolean {
    return Math.abs(this.jumps.valueAt(test, x)) <= TOUCHING * this.jumps.sizeOf(test)
  }

  /** The borders whose crossing raises an objective or breaks a constraint, whichever others are crossed with it. */
  private blocked(x: Float64Array): Set<Node> {
    const { jumps, problem } = this
    const objectives = new Set(Object.values(problem.objectives))
    const equalities = new Set(Object.values(problem.equalities ?? {}))
    const jumping = this.functions
      .filter((f) => jumps.has(f))
      .map((f) => ({ f, ...jumps.stepsOf(f, (test) => this.touches(test, x), x) }))
    const uses = new Map<Node, number>()
    for (const { steps } of jumping) for (const test of steps.keys()) uses.set(test, (uses.get(test) ?? 0) + 1)
    const blocked = new Set<Node>()
    for (const { f, value, steps } of jumping) {
      const onlyRises = !equalities.has(f) && [...steps.values()].every((step) => step >= 0)
      const room = objectives.has(f) ? 0 : -value
      for (const [test, step] of steps) {
        const isNeverOffset = onlyRises || (objectives.has(f) && uses.get(test) === 1)
        if (isNeverOffset && step > room + TOUCHING * Math.abs(value)) blocked.add(test)
      }
    }
    return blocked
  }

  /** The pieces with each free test on either side, and the others as at x. It counts through them as an odometer does. */
  private combinations(x: Float64Array, isFree: (test: Node) => boolean): Sides[] | undefined {
    const pieces: Sides[] = []
    for (let crossed: boolean[] | undefined = []; crossed; ) {
      if (pieces.length === MOST_PIECES) return undefined
      const asked: boolean[] = []
      const planned: readonly boolean[] = crossed
      const decide = (test: Node): boolean => {
        if (!isFree(test)) return this.isLow(test, x)
        asked.push(planned[asked.length] ?? false)
        return this.isLow(test, x) !== asked.at(-1)
      }
      pieces.push(this.jumps.sidesOf(this.functions, decide))
      const last = asked.lastIndexOf(false)
      crossed = last < 0 ? undefined : [...asked.slice(0, last), true]
    }
    return pieces
  }
}
