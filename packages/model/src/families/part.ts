import type { Node } from '../graph/node.js'
import { type Column, picked, shortened } from './column.js'
import { ElementType } from './element-type.js'
import type { Family, Input } from './family.js'
import { CHUNK, type Program } from './program.js'

/** Some members of one element of a family, each added to a row with a weight. */
export class Part {
  readonly type: ElementType
  readonly size: number
  readonly rows: Int32Array
  readonly weight: Column
  /** By their numbers in the family. Those that the element does not read are missing. */
  readonly inputs: Input[] = []
  /** For each input and each of its slots, the places of its variables in the Jacobian. The Jacobian fills this in. */
  readonly places: Int32Array[][] = []

  constructor(family: Family, node: Node, { members, rows, weights }: Selection) {
    this.type = ElementType.of(family, node)
    this.size = members.length
    this.rows = new Int32Array(rows)
    this.weight = shortened(new Float64Array(weights))
    const isWhole = members.length === family.size && members.every((member, k) => member === k)
    const chosen = isWhole ? undefined : new Int32Array(members)
    for (const index of this.type.reads)
      this.inputs[index] = chosen ? pickedFrom(family.inputs[index], chosen) : family.inputs[index]
  }

  /** Runs a program over all members, and hands over each chunk's results. */
  run(
    program: Program,
    x: Float64Array,
    take: (registers: Float64Array, from: number, count: number) => void,
    inputs: readonly Input[] = this.inputs,
  ): void {
    for (let from = 0; from < this.size; from += CHUNK) {
      const count = Math.min(CHUNK, this.size - from)
      take(program.run(x, inputs, from, count), from, count)
    }
  }

  /** The number of variables in some of its inputs. */
  widthOf(inputs: readonly number[]): number {
    return inputs.reduce((width, input) => width + this.inputs[input].slots.length, 0)
  }
}

export interface Selection {
  readonly members: number[]
  readonly rows: number[]
  readonly weights: number[]
}

function pickedFrom({ constant, slots }: Input, members: Int32Array): Input {
  return {
    constant: picked(constant, members),
    slots: slots.map((slot) => {
      const variables = new Int32Array(members.length)
      for (let k = 0; k < members.length; k++) variables[k] = slot.variables[members[k]]
      return { variables, weight: picked(slot.weight, members) }
    }),
  }
}
