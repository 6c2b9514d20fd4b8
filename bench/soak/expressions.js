// Smooth expressions in the unit variables z, which owe nothing to the library. Each has
//   value(z)
//   addGradient(z, weight, gradient) and addHessian(z, weight, hessian), which add weight times the derivative
//   magnitude(z), the size of the numbers that cancel in it, whatever the order of the arithmetic
//   text(units), its formula in the variables x1, x2, …, where x = units · z.

export function gradientOf(expression, z) {
  const gradient = z.map(() => 0)
  expression.addGradient(z, 1, gradient)
  return gradient
}

export function hessianOf(expression, z) {
  const hessian = z.map(() => z.map(() => 0))
  expression.addHessian(z, 1, hessian)
  return hessian
}

function addOuterProduct(hessian, weight, left, right) {
  for (let i = 0; i < left.length; i++)
    if (left[i] !== 0) for (let j = 0; j < right.length; j++) hessian[i][j] += weight * left[i] * right[j]
}

const joined = (terms) => `(${terms.join(' + ').replaceAll('+ -', '- ')})`

/** constant + Σ a z_j over the entries [j, a]. */
export function affine(entries, constant = 0) {
  const [indices, slopes] = [entries.map(([j]) => j), entries.map(([, a]) => a)]
  return {
    value(z) {
      let total = constant
      for (let k = 0; k < indices.length; k++) total += slopes[k] * z[indices[k]]
      return total
    },
    addGradient(_, weight, gradient) {
      for (let k = 0; k < indices.length; k++) gradient[indices[k]] += weight * slopes[k]
    },
    addHessian() {},
    magnitude: (z) => slopes.reduce((total, a, k) => total + Math.abs(a * z[indices[k]]), Math.abs(constant)),
    text(units) {
      const terms = entries.map(([j, a]) => (a === units[j] ? `x${j + 1}` : `${a / units[j]}*x${j + 1}`))
      return joined(constant === 0 && terms.length > 0 ? terms : [...terms, constant])
    },
  }
}

export const variable = (j) => affine([[j, 1]])
export const constant = (value) => affine([], value)

export const sum = (...terms) => ({
  value(z) {
    let total = 0
    for (const term of terms) total += term.value(z)
    return total
  },
  addGradient(z, weight, gradient) {
    for (const term of terms) term.addGradient(z, weight, gradient)
  },
  addHessian(z, weight, hessian) {
    for (const term of terms) term.addHessian(z, weight, hessian)
  },
  magnitude: (z) => terms.reduce((total, term) => total + term.magnitude(z), 0),
  text: (units) => joined(terms.map((term) => term.text(units))),
})

export const times = (factor, inner) => ({
  value: (z) => factor * inner.value(z),
  addGradient: (z, weight, gradient) => inner.addGradient(z, factor * weight, gradient),
  addHessian: (z, weight, hessian) => inner.addHessian(z, factor * weight, hessian),
  magnitude: (z) => Math.abs(factor) * inner.magnitude(z),
  text: (units) => `${factor}*${inner.text(units)}`,
})

export const difference = (a, b) => sum(a, times(-1, b))

export const product = (a, b) => ({
  value: (z) => a.value(z) * b.value(z),
  addGradient(z, weight, gradient) {
    a.addGradient(z, weight * b.value(z), gradient)
    b.addGradient(z, weight * a.value(z), gradient)
  },
  addHessian(z, weight, hessian) {
    a.addHessian(z, weight * b.value(z), hessian)
    b.addHessian(z, weight * a.value(z), hessian)
    const [ofA, ofB] = [gradientOf(a, z), gradientOf(b, z)]
    addOuterProduct(hessian, weight, ofA, ofB)
    addOuterProduct(hessian, weight, ofB, ofA)
  },
  magnitude: (z) => a.magnitude(z) * b.magnitude(z),
  text: (units) => `${a.text(units)}*${b.text(units)}`,
})

/** A function of one number, from its formula, value and two derivatives. */
const unary = (write, f, slope, bend) => (inner) => ({
  value: (z) => f(inner.value(z)),
  // A weight of 0 may come from a division by this function's overflow, and must not give NaN.
  addGradient(z, weight, gradient) {
    if (weight !== 0) inner.addGradient(z, weight * slope(inner.value(z)), gradient)
  },
  addHessian(z, weight, hessian) {
    if (weight === 0) return
    const [s, gradient] = [inner.value(z), gradientOf(inner, z)]
    inner.addHessian(z, weight * slope(s), hessian)
    if (bend(s) !== 0) addOuterProduct(hessian, weight * bend(s), gradient, gradient)
  },
  magnitude(z) {
    const [s, size] = [inner.value(z), inner.magnitude(z)]
    return Math.abs(f(s)) + Math.abs(slope(s)) * size + Math.abs(bend(s)) * size * size
  },
  text: (units) => write(inner.text(units)),
})

// biome-ignore format: a table
export const [square, exp, log, sin, tanh, hyperbola] = [
  unary((s) => `(${s})^2`, (s) => s * s, (s) => 2 * s, () => 2),
  unary((s) => `exp(${s})`, Math.exp, Math.exp, Math.exp),
  unary((s) => `log(${s})`, Math.log, (s) => 1 / s, (s) => -1 / (s * s)),
  unary((s) => `sin(${s})`, Math.sin, Math.cos, (s) => -Math.sin(s)),
  unary((s) => `tanh(${s})`, Math.tanh, (s) => Math.cosh(s) ** -2, (s) => -2 * Math.tanh(s) * Math.cosh(s) ** -2),
  unary((s) => `sqrt(1 + (${s})^2)`, (s) => Math.hypot(1, s), (s) => s / Math.hypot(1, s), (s) => Math.hypot(1, s) ** -3),
]

export const power = (inner, p) =>
  unary(
    (s) => `(${s})^(${p})`,
    (s) => s ** p,
    (s) => p * s ** (p - 1),
    (s) => p * (p - 1) * s ** (p - 2),
  )(inner)
