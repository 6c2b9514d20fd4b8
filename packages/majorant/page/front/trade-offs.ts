import { least, sum } from 'd3-array'
import type { Design, FrontData } from '../../src/report/data.js'
import { figure } from '../../src/report/figures.js'
import { rangeOf } from '../charts/ticks.js'

type Front = Pick<FrontData, 'objectives' | 'designs'>

/** A multiplier with less than this share of them all, over the objectives' ranges, is round-off. */
const LEAST_SHARE = 1e-6

/** A unit in brackets, or a common one after an underscore. A single letter there is too often something else. */
const WITH_UNIT =
  /^(.+?)(?:\s*\((.+)\)|_(mm|cm|km|kg|ms|kN|Pa|kPa|MPa|GPa|kW|MW|Wh|kWh|MWh|kJ|MJ|Hz|dB|kcal|tonnes|hours|days|EUR|USD|GBP))$/

function spans({ objectives, designs }: Front): number[] {
  return objectives
    .map((_, i) => rangeOf(designs.map((design) => design.objectives[i])))
    .map(([low, high]) => high - low)
}

/** The multipliers of the objectives, with 0 for those that are round-off or unknown. */
export function significantMultipliers(front: Front, design: Design): number[] {
  const alpha = design.multipliers?.objectives ?? []
  const shares = spans(front).map((span, i) => span * (alpha[i] ?? 0))
  return shares.map((share, i) => (share > LEAST_SHARE * sum(shares) ? alpha[i] : 0))
}

/** df_j/df_i along the front with the other objectives held, in the user's signs: Σ alpha_k df_k = 0 as minimised. */
export function slope(front: Front, design: Design, i: number, j: number): number | undefined {
  const alpha = significantMultipliers(front, design)
  if (i === j || alpha[i] === 0 || alpha[j] === 0) return undefined
  return (front.objectives[i].maximized === front.objectives[j].maximized ? -1 : 1) * (alpha[i] / alpha[j])
}

/** What it costs to improve objective i: from the multipliers, or else from the nearest design that is better in it. */
export function costOfImproving(front: Front, design: Design, i: number): string {
  const { objectives, designs } = front
  const span = spans(front)
  const loss = (other: Design, k: number): number =>
    (objectives[k].maximized ? -1 : 1) * (other.objectives[k] - design.objectives[k])
  const direction = objectives[i].maximized ? 'more' : 'less'
  const amount = (size: number, link: string, k: number): string => {
    const [, quantity = objectives[k].name, bracketed, suffix] = WITH_UNIT.exec(objectives[k].name) ?? []
    return [figure(size, 3), bracketed ?? suffix, link, quantity].filter(Boolean).join(' ')
  }

  const better = designs.filter((other) => loss(other, i) < -LEAST_SHARE * span[i])
  const next = least(better, (other) => sum(span, (size, k) => (loss(other, k) / (size || 1)) ** 2))
  if (!next) return `No design has ${direction} ${objectives[i].name}.`

  const step = 10 ** Math.floor(Math.log10(span[i] / 10))
  const prices = objectives.flatMap((_, j) => {
    const rate = slope(front, design, i, j)
    return rate === undefined ? [] : amount(Math.abs(rate) * step, 'of', j)
  })
  if (prices.length > 0) return `${amount(step, direction, i)} costs ${prices.join(', or ')} here.`

  const losses = objectives.flatMap((_, j) => (loss(next, j) > 0 ? amount(loss(next, j), 'of', j) : []))
  const cost = losses.length > 0 ? `, and costs ${losses.join(' and ')}` : ''
  return `Design ${designs.indexOf(next) + 1} has ${amount(-loss(next, i), direction, i)}${cost}.`
}
