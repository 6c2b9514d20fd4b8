import { solve } from '@majorant/core'
import { caseOf } from './cases.js'
import { faultsOf, isOnPlateau } from './judge.js'

/** Solves a seed's problem, on its own backend unless one is named, and judges the answer. */
export async function trial(seed, backendName, signal) {
  const { labels, unitCase, problem, options, toZ, strayPoints, descriptions } = caseOf(seed, backendName)
  const about = { ...labels, size: unitCase.lower.length, traits: unitCase.traits, functions: descriptions }
  let result
  try {
    result = await solve(problem, { ...options, signal })
  } catch (error) {
    return { ...about, status: 'threw', faults: [['crash', error.stack]] }
  }
  const { status, message, iterations, evaluations, warnings, trace, x } = result
  const path = trace.map((iterate) => toZ(iterate.x))
  const faults = faultsOf(unitCase, status, path, toZ(x))
  if (status === 'converged' && warnings.length === 0 && isOnPlateau(unitCase, toZ(x)))
    faults.push(['plateau without a warning', ''])
  if (strayPoints.length > 0) faults.push(['function called outside the bounds', String(strayPoints[0])])
  return { ...about, status, message, iterations, evaluations, warnings, end: toZ(x), faults }
}
