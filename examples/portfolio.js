// Improves the equal-weight portfolio in both risk and return: node portfolio.js MEANS.csv COVARIANCE.csv
// The files in portfolio/ are made-up data to try it on.
import { readFileSync } from 'node:fs'
import { native } from '@majorant/backend-native'
import { maximize, parseTable, quadratic, solve } from 'majorant'

const files =
  process.argv.length > 3
    ? process.argv.slice(2)
    : ['means', 'covariance'].map((name) => `${import.meta.dirname}/portfolio/${name}.csv`)
const [means, covariance] = files.map((file) => parseTable(readFileSync(file), { file }).rows)
const returns = means.flat()

const problem = {
  objectives: {
    variance: quadratic({ matrix: covariance.map((row) => row.map((entry) => 2 * entry)) }),
    return: maximize(quadratic({ linear: returns })),
  },
  linear: [{ name: 'budget', coefficients: returns.map(() => 1), min: 1, max: 1 }],
  lower: 0,
  upper: 1,
}
const backend = native()
const result = await solve(problem, { start: returns.map(() => 1 / returns.length), backend })

const { status, initialObjectives: before, objectives: after } = result
const weights = Object.fromEntries(result.x.map((weight, k) => [k + 1, weight]).filter(([, weight]) => weight > 0))
console.log(JSON.stringify({ status, kernels: backend.kernels, before, after, weights }, null, 2))
