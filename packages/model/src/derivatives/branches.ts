import type { Node } from '../graph/node.js'
import type { Tape } from './tape.js'

/**
 * The q with b − a ≈ q c where the test c passes 0, so that the branch is a + q max(0, c) there. It is exact when
 * b − a is quadratic in c: sides that join smoothly have no kink, however far away the point is.
 */
export function changeOfSlope(tape: Tape, { args: [test, a, b] }: Node, scale: Float64Array): number {
  const normal = tape.direction(test)
  const across = (node: Node): number => {
    const { indices, values } = tape.direction(node)
    let sum = 0
    for (let k = 0, i = 0; k < indices.length; k++) {
      while (i < normal.indices.length && normal.indices[i] < indices[k]) i++
      if (normal.indices[i] === indices[k]) sum += values[k] * normal.values[i] * scale[indices[k]] ** 2
    }
    return sum * node.multiple * test.multiple
  }
  const squared = across(test)
  const [before, after] = [across(a) / squared, across(b) / squared]
  const isClose = test.value ** 2 <= 1e-10 * squared
  const change = isClose ? after - before : (2 * (b.value - a.value)) / test.value - (after - before)
  return Math.abs(change) > 1e-9 * (Math.abs(before) + Math.abs(after)) ? change : 0
}
