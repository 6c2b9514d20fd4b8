import { solve } from '@majorant/core'
import { backends } from '../backends.js'
import { randomCase, seededDice } from './cases.js'
import { faultsOf } from './judge.js'
import { pose } from './posed.js'

/** All that a seed fixes. */
export function caseOf(seed) {
  const dice = seededDice(seed)
  const unitCase = randomCase(dice)
  return { unitCase, ...pose(unitCase, dice), backend: backends[seed % backends.length] }
}

/** Solves a seed's problem and judges the answer. */
export async function trial(seed) {
  const { unitCase, problem, toZ, strayPoints, descriptions, backend } = caseOf(seed)
  const { traits } = unitCase
  const about = { seed, backend: backend.name, size: problem.start.length, traits, functions: descriptions }
  let result
  try {
    result = await solve(problem, { backend, plain: traits.plain, maxIterations: 1000, trace: true })
  } catch (error) {
    return { ...about, status: 'threw', faults: [['crash', error.stack]] }
  }
  const { status, message, iterations, warnings, trace, x } = result
  const faults = faultsOf(
    unitCase,
    status,
    trace.map((iterate) => toZ(iterate.x)),
    toZ(x),
  )
  if (strayPoints.length > 0) faults.push(['function called outside the bounds', String(strayPoints[0])])
  return { ...about, status, message, iterations, warnings, faults }
}
