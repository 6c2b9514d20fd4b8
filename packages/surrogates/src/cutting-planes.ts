import type { Approximation, Model, RunContext } from '@majorant/core'
import { difference, dot, scaledSlope } from '@majorant/core/plugin'
import type { Oracle } from './derivatives/oracle.js'

interface Cut {
  readonly point: Float64Array
  readonly value: number
  readonly gradient: Float64Array
}

/**
 * A convex function known by values and subgradients: the largest of the planes seen so far, plus a safety term.
 * A refused step adds the plane at its point, as in a proximal bundle method.
 */
export function cuttingPlanes(oracle: Oracle, run: RunContext): Approximation {
  const capacity = Math.min(3 * run.size + 12, 200)
  const heightAt = (cut: Cut, x: Float64Array): number => cut.value + dot(cut.gradient, difference(x, cut.point))
  let cuts: Cut[] = []
  let refused: { point: Float64Array; value: number } | undefined
  let refusalsInARow = 0
  let rho = 0

  async function cutAt(point: Float64Array, value: number): Promise<void> {
    if (cuts.some((cut) => cut.point === point)) return
    const { gradient } = await oracle.slope(point, value)
    if (cuts.length >= capacity) {
      const heights = new Map(cuts.map((cut) => [cut, heightAt(cut, point)]))
      cuts = cuts.sort((a, b) => (heights.get(b) ?? 0) - (heights.get(a) ?? 0)).slice(0, capacity - 1)
    }
    cuts.push({ point, value, gradient })
    rho ||= scaledSlope(gradient, run.scale)
  }

  return {
    value: oracle.value,
    async model(y, value): Promise<Model> {
      if (refused) await cutAt(refused.point, refused.value)
      await cutAt(y, value)
      refused = undefined
      // A plane above the function, as of a piece that is not convex, is lowered as far below it, or it would block steps.
      const planes = cuts.map((cut) => ({ constant: -Math.abs(heightAt(cut, y) - value), gradient: cut.gradient }))
      return { constant: value, gradient: new Float64Array(run.size), maxima: [planes], damping: rho }
    },
    review({ verdict, point, value, excess }) {
      if (verdict === 'too-optimistic') refused = { point, value }
      refusalsInARow = verdict === 'accepted' ? 0 : refusalsInARow + 1
      // New planes should get their chance before the step is shortened.
      if (refusalsInARow > Math.min(run.size, 20)) rho *= 2
      else if (verdict === 'accepted' && excess <= 0) rho /= 2
    },
  }
}
