// Random functions of the unit variables z. A smooth piece is { value, gradient, hessian }, and a function is the
// largest or the smallest of its pieces.

export const dot = (a, z) => a.reduce((sum, entry, j) => sum + entry * z[j], 0)

/** constant + linear·z + Σ weight · shape(direction·z), with each shape as its value and two derivatives. */
const SHAPES = {
  square: [(s) => (s * s) / 2, (s) => s, () => 1],
  hyperbola: [(s) => Math.hypot(1, s), (s) => s / Math.hypot(1, s), (s) => Math.hypot(1, s) ** -3],
  wave: [Math.sin, Math.cos, (s) => -Math.sin(s)],
  quartic: [(s) => s ** 4 / 4, (s) => s ** 3, (s) => 3 * s * s],
}

export function piece({ constant = 0, linear, terms = [] }) {
  const derivative = ({ weight, shape, direction }, order, z) => weight * SHAPES[shape][order](dot(direction, z))
  const total = (each) => terms.reduce((sum, term, k) => sum + each(term, k), 0)
  return {
    constant,
    linear,
    terms,
    isQuadratic: terms.every(({ shape }) => shape === 'square'),
    isConvex: terms.every(({ shape, weight }) => weight > 0 && shape !== 'wave'),
    /** Of the gradient. */
    lipschitz: total(({ weight, shape, direction }) =>
      shape === 'quartic' ? Infinity : Math.abs(weight) * dot(direction, direction),
    ),
    value: (z) => constant + dot(linear, z) + total((term) => derivative(term, 0, z)),
    gradient(z) {
      const slopes = terms.map((term) => derivative(term, 1, z))
      return linear.map((entry, j) => entry + total(({ direction }, k) => slopes[k] * direction[j]))
    },
    hessian(z) {
      const bends = terms.map((term) => derivative(term, 2, z))
      return linear.map((_, i) =>
        linear.map((_, j) => total(({ direction }, k) => bends[k] * direction[i] * direction[j])),
      )
    },
  }
}

export const valueAt = ({ pieces, takes }, z) => Math[takes](...pieces.map((one) => one.value(z)))

export const plus = (f, shift) => ({
  ...f,
  pieces: f.pieces.map((one) => piece({ ...one, constant: one.constant + shift })),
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
