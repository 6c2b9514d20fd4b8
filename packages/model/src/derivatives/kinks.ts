import type { Affine } from '@majorant/core'
import type { Term } from '../graph/algebra.js'
import type { Node } from '../graph/node.js'
import { NO_ENTRIES } from '../sparse.js'
import { activePiece, sideTaken } from './operations.js'
import type { Tape } from './tape.js'

/** A kink as the largest of `floor` and its pieces. That of a branch is how far its test lies on the other side. */
export function maximumOf(node: Node): { pieces: Term[]; floor: number; value: number; active: number } {
  const { op, args, weights, constant, value } = node
  if (op === 'branch')
    return { pieces: [{ weight: sideTaken(node) === 1 ? 1 : -1, node: args[0] }], floor: 0, value: 0, active: -1 }
  const pieces = args.map((arg, k) => ({ weight: weights[k], node: arg }))
  return { pieces, floor: constant, value, active: activePiece(node) }
}

/** The tangent planes of a multiple of a kink's pieces, each less that of the active one. */
export function planesBeside(tape: Tape, { weight, node }: Term): Affine[] {
  const { pieces, floor, value, active } = maximumOf(node)
  const addSlope = (sign: number, piece: Term | undefined): void => {
    const direction = piece && tape.direction(piece.node)
    if (direction) tape.sum.add(sign * weight * piece.weight * piece.node.multiple, direction)
  }
  const planeOf = (piece: Term | undefined): Affine => {
    if (piece === pieces[active]) return { constant: 0, gradient: NO_ENTRIES }
    // Working out a direction uses the tape's sum, so both are worked out before it is begun.
    for (const end of [piece, pieces[active]]) if (end) tape.direction(end.node)
    addSlope(1, piece)
    addSlope(-1, pieces[active])
    return { constant: weight * ((piece ? piece.weight * piece.node.value : floor) - value), gradient: tape.sum.take() }
  }
  return [...pieces, undefined].map(planeOf).filter(({ constant }) => Number.isFinite(constant))
}
