import { seededRandom } from '@majorant/core/plugin'

export function seededDice(seed) {
  const random = seededRandom(seed)
  const whole = (low, high) => low + Math.floor((high - low + 1) * random())
  return {
    whole,
    between: (low, high) => low + (high - low) * random(),
    /** As likely in one decade as in the next. */
    logBetween: (low, high) => low * (high / low) ** random(),
    chance: (probability) => random() < probability,
    pick: (items) => items[whole(0, items.length - 1)],
    list: (length, make) => Array.from({ length }, (_, k) => make(k)),
  }
}
