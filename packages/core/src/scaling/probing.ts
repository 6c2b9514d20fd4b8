import type { Evaluator } from '../evaluation/evaluator.js'
import type { Point } from '../models/local-models.js'
import { type Box, clip } from '../problem/box.js'

const PARAMETERS = {
  /** A change is felt from about a hundredth on. It is no round figure, so that round data does not sit on the edge. */
  felt: 0.0137,
  /** A variable's size, in units of the length at which it is first felt. */
  feltPerSize: 30,
  /** The shortest length to try is 10 to the minus this, and the longest is the square of its inverse. */
  decades: 30,
}

/** What a move does to a function. One that drowns in round-off neither bends nor is straight. */
interface Response {
  /** The change, in multiples of the least that is felt. */
  readonly effect: number
  readonly bends: boolean
  /** It bends at least a little. */
  readonly curves: boolean
  readonly isStraight: boolean
}

/** Measures variables on the true functions, which needs no derivatives and so no scales to take them in. */
export class Probe {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly box: Box,
    private readonly point: Point,
  ) {}

  /** Each function's size: its value, or `factor` times its change under a move if that is more. */
  async magnitudes(move: (j: number) => number, factor: number): Promise<Float64Array> {
    const { x, values } = this.point
    const [moved] = await this.evaluator.probe([
      clip(
        x.map((entry, j) => entry + move(j)),
        this.box,
      ),
    ])
    return values.map((value, k) =>
      Math.max(Math.abs(value), Number.isFinite(moved.values[k]) ? factor * Math.abs(moved.values[k] - value) : 0),
    )
  }

  /** The length over which variable j changes some function by about its magnitude, if any function feels it. */
  async length(j: number, guess: number, magnitudes: Float64Array): Promise<number | undefined> {
    const { decades, feltPerSize } = PARAMETERS
    // A function of no magnitude can only be seen to bend. A power or x log x does at every length, and so says nothing.
    const tiniest = magnitudes.includes(0) ? await this.responses(j, 10 ** -decades, magnitudes) : []
    const isFelt = ({ effect, bends }: Response, k: number): boolean =>
      effect > 1 || (magnitudes[k] === 0 && bends && !tiniest[k].curves)
    const first = Math.round(Math.log10(guess)) - 1
    let [unfelt, felt] = [-Infinity, Infinity]
    let [below, above]: Response[][] = [[], []]
    for (let decade = first, stride = 1; felt - unfelt > 1; stride *= 2) {
      if (Math.abs(decade - first) > 2 * decades) return undefined
      const found = await this.responses(j, 10 ** decade, magnitudes)
      if (found.some(isFelt)) [felt, above] = [decade, found]
      else [unfelt, below] = [decade, found]
      decade =
        felt === Infinity ? unfelt + stride : unfelt === -Infinity ? felt - stride : Math.floor((felt + unfelt) / 2)
    }
    // A change that comes from nowhere is round-off far away, or a kink, and no sign of a larger scale.
    if (10 ** felt > guess && !below.some(({ bends, isStraight }) => bends || isStraight)) return undefined
    // Between the two decades, the effect is taken to grow as a power of the length.
    const [less, more] = [below, above].map((found) =>
      Math.log(found.reduce((most, { effect }) => Math.max(most, effect), 0)),
    )
    const share = more > 0 && more < Infinity && less > -Infinity ? less / (less - more) : 0.5
    return feltPerSize * 10 ** (unfelt + share)
  }

  async isFelt(j: number, length: number, magnitudes: Float64Array): Promise<boolean> {
    return (await this.responses(j, length, magnitudes)).some(({ effect }) => effect > 1)
  }

  /** By function: its second derivative along variable j, over a move of `length`. It is 0 where a value is not finite. */
  async curvatures(j: number, length: number): Promise<Float64Array> {
    const { move, half, whole } = await this.move(j, length)
    return this.point.values
      .map((value, k) => (4 * (whole[k] - 2 * half[k] + value)) / move ** 2)
      .map((entry) => (Number.isFinite(entry) ? entry : 0))
  }

  /** Moves the variable by `length` toward its farther bound, in two halves. */
  private async move(j: number, length: number): Promise<{ move: number; half: Float64Array; whole: Float64Array }> {
    const { x } = this.point
    const [above, below] = [this.box.upper[j] - x[j], x[j] - this.box.lower[j]]
    const move = above >= below ? Math.min(length, above) : -Math.min(length, below)
    const [half, whole] = await this.evaluator.probe(
      [0.5, 1].map((share) => clip(x.with(j, x[j] + share * move), this.box)),
    )
    return { move, half: half.values, whole: whole.values }
  }

  private async responses(j: number, length: number, magnitudes: Float64Array): Promise<Response[]> {
    const { half, whole } = await this.move(j, length)
    const { felt } = PARAMETERS
    return Array.from(this.point.values, (value, k) => {
      const [first, second] = [half[k] - value, whole[k] - half[k]]
      const change = Math.abs(first) + Math.abs(second)
      const isClear = change > 1e3 * Number.EPSILON * magnitudes[k]
      const isBent = Math.abs(second - first) > felt * change
      return {
        effect: !Number.isFinite(change) ? Infinity : magnitudes[k] > 0 ? change / (felt * magnitudes[k]) : 0,
        bends: isClear && isBent,
        curves: isClear && Math.abs(second - first) > 0.1 * felt * change,
        isStraight: isClear && !isBent,
      }
    })
  }
}
