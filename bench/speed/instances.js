// An instance is { name, U, V, A, b, objectives, starts }. Function r, the objectives first, is
// (U[r]·x)²/2 − (V[r]·x)²/2 + A[r]·x + b[r], and x lies in [0, UPPER]ⁿ.
import { join } from 'node:path'
import { paperInstance } from '@majorant/generators'
import { readJson, scratchFile } from './files.js'

export const UPPER = 10

const TYPES = [
  { name: 'Type 1', key: 'type1', options: { type: 1 } },
  { name: 'Type 1 shifted', key: 'type1-shifted', options: { type: 1, shifted: true } },
  { name: 'Type 2', key: 'type2', options: { type: 2 } },
  { name: 'Type 3', key: 'type3', options: { type: 3 } },
]

export const dot = (a, x) => x.reduce((sum, entry, j) => sum + entry * a[j], 0)
export const isConvex = ({ V }, r) => V[r].every((entry) => entry === 0)

export function values({ U, V, A, b }, x) {
  return b.map((constant, r) => (dot(U[r], x) ** 2 - dot(V[r], x) ** 2) / 2 + dot(A[r], x) + constant)
}

export function gradients({ U, V, A }, x) {
  return A.map((linear, r) => {
    const [u, v] = [dot(U[r], x), dot(V[r], x)]
    return Float64Array.from(linear, (entry, j) => entry + u * U[r][j] - v * V[r][j])
  })
}

/** One instance of each type, with ten starts: the folder's, or generated ones. */
export function paperInstances(folder) {
  if (!folder) return TYPES.map(({ name, options }) => generated(name, options, 10))
  const answers = readJson(join(folder, 'paper', 'answers.json'))
  return TYPES.map(({ name, key }) => {
    const { parameters, objectives } = readJson(join(folder, 'paper', `${key}.json`))
    const starts = answers[key].map(({ start }) => start.x)
    return { name, ...parameters, objectives: Object.keys(objectives).length, starts }
  })
}

export function generated(name, options, startCount) {
  const { problem, data, starts } = paperInstance(options)
  const rows = [...data.objectives, ...data.constraints]
  // Six decimals keep the files short.
  const matrix = (key) =>
    rows.map((row) => Array.from(row[key] ?? new Float64Array(problem.size), (entry) => Math.round(1e6 * entry) / 1e6))
  return {
    name,
    U: matrix('factor'),
    V: matrix('negativeFactor'),
    A: matrix('linear'),
    b: rows.map(({ constant }) => constant),
    objectives: data.objectives.length,
    starts: starts(startCount),
  }
}

/** Writes the instance as a problem file, naming the paper's surrogates or none, and gives its path. */
export function problemFile(instance, { namesSurrogates }) {
  const { U, b, objectives } = instance
  const csv = (key) => {
    scratchFile(`${key}.csv`, instance[key].map((row) => row.join(',')).join('\n'))
    return { file: `${key}.csv` }
  }
  const functions = b.map((_, r) => {
    const first = `0.5*dot(U[${r + 1}], x)^2 + dot(A[${r + 1}], x) + b[${r + 1}]`
    const second = isConvex(instance, r) ? undefined : `0.5*dot(V[${r + 1}], x)^2`
    const surrogate = namesSurrogates ? (second ? 'dc' : { lipschitz: dot(U[r], U[r]) }) : undefined
    if (r >= objectives) return [`h${r - objectives + 1}`, { require: `${first} <= ${second ?? 0}`, surrogate }]
    return [`f${r + 1}`, { minimize: second ? `(${first}) - (${second})` : first, surrogate }]
  })
  return scratchFile('instance.json', {
    parameters: { U: csv('U'), V: csv('V'), A: csv('A'), b },
    variables: { x: { size: U[0].length, min: 0, max: UPPER } },
    objectives: Object.fromEntries(functions.slice(0, objectives)),
    constraints: Object.fromEntries(functions.slice(objectives)),
  })
}

/** Algorithm 1's subproblem at y, with the models of Examples 3.2 and 3.3. */
export function subproblemAt(instance, y) {
  const { U, objectives } = instance
  const levels = values(instance, y)
  const rows = gradients(instance, y).map((gradient, r) => ({
    constant: r < objectives ? 0 : levels[r],
    gradient,
    curvature: isConvex(instance, r) ? { diagonal: dot(U[r], U[r]) } : { factors: [Float64Array.from(U[r])] },
  }))
  return {
    size: y.length,
    objectives: rows.slice(0, objectives),
    constraints: rows.slice(objectives),
    equalities: [],
    lower: Float64Array.from(y, (entry) => -entry),
    upper: Float64Array.from(y, (entry) => UPPER - entry),
  }
}
