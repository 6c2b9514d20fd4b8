// Fronts in closed form, as `--out front.json` saves them, so that the tests of the page solve nothing.
import { seededRandom } from '@majorant/core/plugin'

const range = (count) => Array.from({ length: count }, (_, k) => k)

/** Names that are long, with values that are tiny, huge, negative or nearly constant. */
const AWKWARD = [
  ['manufacturing_cost_per_unit_EUR', 1e6, 4e7],
  ['deflection', 1e-9, 3e-8],
  ['Averyveryverylongnamewithnoplacetobreakitatall', -123456.7, 0.01],
  ['first natural frequency (Hz)', 1000, -400],
  ['f', 0, 1],
  ['probability_of_failure', 0.00011, 0.0002],
  ['noise', 99999990, 20],
  ['heat_loss', -5e12, 1e13],
  ['constant', 7, 0],
]

/** Points on a sphere, with some number of awkward objectives. */
export function sphere(count, size = 30) {
  const random = seededRandom(count)
  const columns = AWKWARD.slice(0, count)
  const points = range(size).map(() => {
    const direction = columns.map(() => 0.02 + random())
    const unit = direction.map((entry) => entry / Math.hypot(...direction))
    return {
      x: { thickness_of_the_outer_wall: 1e-5 * unit[0], fixed: 3, angle: unit.map((entry) => 90 * entry) },
      objectives: Object.fromEntries(columns.map(([name, least, span], i) => [name, least + span * (1 - unit[i])])),
      stationarity: 1.3e-12,
      activeConstraints: unit[0] > 0.5 ? ['buckling_of_the_outer_wall_under_wind_and_snow'] : ['stress[2]'],
      multipliers: { objectives: columns.map(([, , span], i) => unit[i] / Math.abs(span || 1)), constraints: [1e-7] },
    }
  })
  return { objectives: columns.map(([name, , span]) => ({ name, maximized: span < 0 })), points }
}

/** cost = t² against risk = (1 − t)², at even steps of t. */
export function curve(size, pointAt) {
  const objectives = ['cost', 'risk'].map((name) => ({ name, maximized: false }))
  const points = range(size)
    .map((k) => k / (size - 1))
    .map((t) => ({ objectives: { cost: t ** 2, risk: (1 - t) ** 2 }, ...pointAt(t) }))
  return { objectives, points }
}

/** 2000 variables and 50 points, with an equality for each step. */
export function trajectory() {
  const wave = (t, phase) => range(1000).map((k) => t * Math.sin(k / 80 + phase))
  const activeConstraints = range(999).map((k) => `motion[${k + 1}]`)
  return curve(50, (t) => ({ x: { height: wave(t, 0), speed: wave(t, 1) }, activeConstraints }))
}
