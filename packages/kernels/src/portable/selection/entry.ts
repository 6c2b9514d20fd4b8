// What the host may call to choose among vectors of objectives.
import type { Integers, int, Reals } from '../platform.js'
import { Exchange } from './exchange.js'
import { Points } from './points.js'
import { Stairs } from './stairs.js'

export { farthestFirst, firstAlongRays, nearest, neighbours, novelties } from './comparisons.js'

export function newPoints(count: int, size: int): Points {
  return new Points(count, size)
}

export function coordinatesOf(points: Points): Reals {
  return points.values
}

export function newStairs(steps: Points, penalties: Reals, count: int, reference: number): Stairs {
  return new Stairs(steps, penalties, count, reference)
}

export function addStep(stairs: Stairs, chosen: int): void {
  stairs.addStep(chosen)
}

export function bestPath(stairs: Stairs): Integers {
  return stairs.bestPath()
}

/** The subset begins as the first `taken` contenders. */
export function newExchange(contenders: Points, penalties: Reals, count: int, reference: number, taken: int): Exchange {
  const exchange = new Exchange(contenders, penalties, count, reference)
  for (let k = 0; k < taken; k++) exchange.put(k, k)
  return exchange
}

export function enqueueContender(exchange: Exchange, contender: int): void {
  exchange.enqueue(contender)
}

export function fillSubset(exchange: Exchange): int {
  return exchange.fill() ? 1 : 0
}

export function weighMember(exchange: Exchange, slot: int): number {
  return exchange.weigh(slot)
}

export function offerContender(exchange: Exchange, contender: int): void {
  exchange.offer(contender)
}

export function memberCountOf(exchange: Exchange): int {
  return exchange.members.count
}

export function membersOf(exchange: Exchange): Integers {
  return exchange.chosen
}
