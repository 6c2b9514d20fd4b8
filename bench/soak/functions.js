// The functions of a case. A function is the largest or the smallest of its smooth pieces.
import * as e from './expressions.js'

export const dot = (a, z) => a.reduce((sum, entry, j) => sum + entry * z[j], 0)

const pieceOf = (expression) => ({
  expression,
  value: expression.value,
  gradient: (z) => e.gradientOf(expression, z),
  hessian: (z) => e.hessianOf(expression, z),
})

/** A function from one smooth expression, or the largest of several. */
export const functionOf = (kind, ...expressions) => ({ kind, takes: 'max', pieces: expressions.map(pieceOf) })

/** The same, shifted to be 0 at a point. */
export function functionThrough(z, kind, ...expressions) {
  const shift = e.constant(-Math.max(...expressions.map((expression) => expression.value(z))))
  return functionOf(kind, ...expressions.map((expression) => e.sum(expression, shift)))
}

export const valueAt = ({ pieces, takes }, z) => Math[takes](...pieces.map((one) => one.value(z)))

/** The solver works out the same function in another order, and far from 0 large terms cancel. */
export function roundOff({ pieces }, z) {
  // An overflow that a division undoes leaves NaN for the magnitude.
  const magnitudes = pieces.map((one) => one.expression.magnitude(z) || Math.abs(one.value(z)))
  return 1e-14 * Math.max(1, ...magnitudes)
}

const SHAPES = {
  square: (s) => e.times(1 / 2, e.square(s)),
  hyperbola: e.hyperbola,
  wave: e.sin,
  quartic: (s) => e.times(1 / 4, e.power(s, 4)),
}

/** constant + linear·z + Σ weight · shape(direction·z), with what is known of its curvature. */
export function piece({ constant = 0, linear, terms = [] }) {
  const along = (direction) => e.affine([...direction.entries()].filter(([, entry]) => entry !== 0))
  const shaped = terms.map(({ weight, shape, direction }) => e.times(weight, SHAPES[shape](along(direction))))
  const bendOf = ({ weight, shape, direction }) =>
    shape === 'quartic' ? Infinity : Math.abs(weight) * dot(direction, direction)
  return {
    ...pieceOf(e.sum(e.affine([...linear.entries()], constant), ...shaped)),
    constant,
    linear,
    terms,
    isQuadratic: terms.every(({ shape }) => shape === 'square'),
    isConvex: terms.every(({ shape, weight }) => weight > 0 && shape !== 'wave'),
    /** Of the gradient. */
    lipschitz: terms.reduce((sum, term) => sum + bendOf(term), 0),
  }
}

/** Adds a constant and more terms to each piece. */
export const plus = (f, shift, terms = []) => ({
  ...f,
  pieces: f.pieces.map((one) => piece({ ...one, constant: one.constant + shift, terms: [...one.terms, ...terms] })),
})

const smooth = (one) => ({ takes: 'max', pieces: [one] })

/** (|z − centre|² − radius²) / 2 */
export function ball(centre, radius) {
  const terms = centre.map((_, i) => ({ weight: 1, shape: 'square', direction: centre.map((_, j) => Number(i === j)) }))
  const constant = (dot(centre, centre) - radius ** 2) / 2
  return { kind: 'ball', ...smooth(piece({ constant, linear: centre.map((entry) => -entry), terms })) }
}

export const SMOOTH_KINDS = ['linear', 'convex quadratic', 'indefinite quadratic', 'convex', 'wavy', 'quartic']
export const KINDS = [...SMOOTH_KINDS, 'convex kink', 'concave kink']

export function randomFunction(dice, size, kind) {
  const vector = () => dice.list(size, () => (dice.chance(0.2) ? 0 : dice.between(-1, 1)))
  const some = (shape, sign = 1) =>
    dice.list(dice.whole(1, size + 1), () => ({ shape, weight: sign * dice.between(0.2, 2), direction: vector() }))
  const of = (...terms) => piece({ constant: dice.between(-1, 1), linear: vector(), terms: terms.flat() })
  const several = (make) => dice.list(dice.whole(2, 4), make)
  const makers = {
    linear: () => smooth(of()),
    'convex quadratic': () => smooth(of(some('square'))),
    'indefinite quadratic': () => smooth(of(some('square'), some('square', -1))),
    convex: () => smooth(of(some('hyperbola'))),
    wavy: () => smooth(of(some('wave'), some('square'))),
    quartic: () => smooth(of(some('quartic'), some('square', -1))),
    'convex kink': () => ({
      takes: 'max',
      pieces: several(() => of(dice.pick([[], some('square'), some('hyperbola')]))),
    }),
    'concave kink': () => {
      const bowl = some('square')
      return { takes: 'min', pieces: several(() => of(bowl)) }
    },
  }
  return { kind, ...makers[kind]() }
}
