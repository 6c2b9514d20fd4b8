import { difference } from '@majorant/core/plugin'
import type { PaperOptions } from './options.js'

/** x ↦ (factor · x)² / 2 − (negativeFactor · x)² / 2 + linear · x + constant */
export interface RankOneFunction {
  readonly factor: Float64Array
  /** Only a difference of convex functions has one. */
  readonly negativeFactor?: Float64Array
  readonly linear: Float64Array
  readonly constant: number
}

type Range = readonly [low: number, high: number]

/** The data of section 6.1. In Type 3 the convex functions come first. */
export function drawFunctions(
  { type, size, objectives, constraints, shifted }: Required<PaperOptions>,
  random: () => number,
): { objectives: RankOneFunction[]; constraints: RankOneFunction[] } {
  const uniform = ([low, high]: Range): number => low + (high - low) * random()
  const vector = (range: Range): Float64Array => new Float64Array(size).map(() => uniform(range))
  const convex = (linear: Range, constant: Range): RankOneFunction => ({
    factor: vector([-1, 1]),
    linear: vector(linear),
    constant: uniform(constant),
  })
  const ofEachKind = (count: number, smooth: () => RankOneFunction, dc: () => RankOneFunction): RankOneFunction[] => [
    ...Array.from({ length: type === 2 ? 0 : count }, smooth),
    ...Array.from({ length: type === 1 ? 0 : count }, dc),
  ]

  const a: Range = type === 3 ? [1, 10] : [0, 10]
  const beta: Range = type === 3 || shifted ? [0, 1] : [-1, 0]
  return {
    objectives: ofEachKind(
      objectives,
      () => convex([0, 10], [80, 100]),
      () => minus(convex(a, [0, 1]), convex(a, [0, 1])),
    ),
    constraints: ofEachKind(
      constraints,
      () => convex([-1, 0], beta),
      () => minus(convex([-1, 0], [-1, 0]), convex([0, 1], [0, 1])),
    ),
  }
}

/** An affine term is its own tangent, so moving it to the first part changes neither the function nor its model. */
function minus(first: RankOneFunction, second: RankOneFunction): RankOneFunction {
  return {
    factor: first.factor,
    negativeFactor: second.factor,
    linear: difference(first.linear, second.linear),
    constant: first.constant - second.constant,
  }
}
