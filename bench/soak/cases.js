// A seed's problem. It is drawn as a unit case, in variables z and functions of size about 1, and then given units.
// Beside its functions, bounds and start, a unit case has what the judge may rely on:
//   anchor                  a feasible point, unless traits.infeasible
//   isSolvableFromAnywhere  its violation has no local minimum above 0
//   isBounded               no objective falls without limit
//   isGentle                its slopes and curvatures are near 1
//   positives               how many of the first variables must keep their lower bounds
import { backends } from '../backends.js'
import { asFormulas } from './as-formulas.js'
import { asFunctions } from './as-functions.js'
import { seededDice } from './dice.js'
import { hangingChain, string, trajectory } from './kinds/chained.js'
import { confined, general } from './kinds/general.js'
import { leastSquares } from './kinds/least-squares.js'
import { pooling } from './kinds/pooling.js'
import { steep } from './kinds/steep.js'

const chained = (dice, size) => dice.pick([trajectory, trajectory, hangingChain, string])(dice, size)

/** How many of a thousand seeds draw each kind, and how they draw it. */
const KINDS = {
  general: [330, general],
  wide: [180, (dice) => widened(confined(dice), dice)],
  steep: [160, (dice) => varied(steep(dice), dice)],
  chained: [78, (dice) => varied(chained(dice, dice.whole(8, 18)), dice)],
  pooling: [100, (dice) => varied(pooling(dice), dice)],
  'least-squares': [150, (dice) => varied(leastSquares(dice), dice)],
  large: [2, (dice) => varied(chained(dice, Math.round(dice.logBetween(40, 300))), dice)],
}
const LOTS = Object.entries(KINDS).flatMap(([kind, [share]]) => Array(share).fill(kind))

export const kinds = Object.keys(KINDS)
export const forms = ['functions', 'bare', 'formulas']

/** What a seed will draw, at no cost. The default backend gets five cases in eight, and all the large ones. */
export function labelsOf(seed) {
  const dice = seededDice(seed + 2 ** 40)
  const [kind, form] = [dice.pick(LOTS), dice.pick(['functions', 'functions', 'bare', 'formulas', 'formulas'])]
  return { seed, kind, form, backend: ((kind !== 'large' && backends[seed % 8]) || backends[0]).name }
}

/** So many seeds from the first on, of the kind and form if those are given. */
export function seedsOf({ first = 1, count, kind, form }) {
  const seeds = []
  for (let seed = first; seeds.length < count; seed++) {
    const labels = labelsOf(seed)
    if (labels.kind === (kind ?? labels.kind) && labels.form === (form ?? labels.form)) seeds.push(seed)
  }
  return seeds
}

/** All that a seed fixes: `solve(problem, options)` repeats its run. A case in formulas has the text of its `file`. */
export function caseOf(seed, backendName = labelsOf(seed).backend) {
  const labels = { ...labelsOf(seed), backend: backendName }
  const dice = seededDice(seed)
  const unitCase = { constraints: [], equalities: [], linear: [], ...KINDS[labels.kind][1](dice) }
  const scaling = anyUnits(unitCase, dice)
  const posed =
    labels.form === 'formulas'
      ? asFormulas(unitCase, scaling)
      : asFunctions(unitCase, scaling, dice, labels.form === 'bare')
  const backend = backends.find(({ name }) => name === backendName)
  const options = { backend, plain: unitCase.traits.plain, maxIterations: 1000, trace: true }
  return { labels, unitCase, ...posed, options, toZ: scaling.toZ }
}

/** x = units · z. Powers of two change the units without round-off, so the bounds hold exactly in both. */
function anyUnits({ traits, lower }, dice) {
  const anyUnit = (range = 30) => (traits.badlyScaled ? 2 ** dice.whole(-range, range) : 1)
  const units = lower.map(() => anyUnit(20))
  return {
    units,
    anyUnit,
    toX: (z) => z.map((entry, j) => entry * units[j]),
    toZ: (x) => Array.from(x.length === undefined ? Object.values(x) : x, (entry, j) => entry / units[j]),
  }
}

/** By chance: bad units, equalities given more than once, and a box that is too wide. */
function varied(unitCase, dice) {
  const { equalities = [] } = unitCase
  const repeats = dice.chance(0.15) ? equalities.filter(() => dice.chance(0.6)) : []
  const traits = { ...unitCase.traits, badlyScaled: dice.chance(0.3), repeatedEqualities: repeats.length }
  const changed = { ...unitCase, traits, equalities: [...equalities, ...repeats] }
  return dice.chance(0.3) ? widened(changed, dice) : changed
}

/** Moves bounds up to a million times as far from the anchor. Some of these cases leave the start to the solver. */
function widened(unitCase, dice) {
  const { traits, anchor, lower, upper, positives = 0 } = unitCase
  const [widening, hasStart] = [dice.logBetween(10, 1e6), dice.chance(0.8)]
  const moved = (bound, j) => (dice.chance(0.85) ? anchor[j] + widening * (bound - anchor[j]) : bound)
  return {
    ...unitCase,
    traits: { ...traits, widening, infeasibleStart: traits.infeasibleStart || !hasStart },
    lower: lower.map((bound, j) => (j < positives ? bound : moved(bound, j))),
    upper: upper.map(moved),
    start: hasStart ? unitCase.start : undefined,
  }
}
