import { basename } from 'node:path'
import { isNear } from '../acceptance/folder.js'
import { scratchFile } from '../speed/files.js'
import { runIpopt } from './ipopt.js'
import { lassoGap } from './lasso.js'

const VIOLATION = 1e-6
const OPTIMUM = 1e-5
/** Where there are other local optima, any better value is right too. */
const LOCAL_OPTIMUM = 1e-3

/** Why a run of `solveAlone` is not right, or nothing. With an `optimum` of null, no other point may be better in all. */
export function faultOf({ failure, result, signs }, { folder, file, optimum, how = '' }) {
  if (failure) return failure
  if (result.status !== 'converged') return result.message
  if (!(result.maxViolation <= VIOLATION)) return `violation ${result.maxViolation}`
  if (optimum === undefined) return undefined
  if (optimum === null)
    return basename(file).startsWith('lasso-') ? faultByDuality(result) : faultByIpopt(folder, file, result)
  const [value] = Object.values(result.objectives)
  const isRight = /\blocal\b/.test(how)
    ? signs[0] * (value - optimum) <= LOCAL_OPTIMUM * Math.abs(optimum)
    : isNear(value, optimum, OPTIMUM)
  return isRight ? undefined : `${value} for ${optimum}`
}

function faultByDuality(result) {
  const { objectives, share } = lassoGap(result.x.x)
  const wrong = Object.keys(objectives).find((name) => !isNear(result.objectives[name], objectives[name], OPTIMUM))
  if (wrong) return `${wrong} is ${objectives[wrong]}, not ${result.objectives[wrong]}`
  return share <= OPTIMUM ? undefined : `the duality gap is a share of ${share.toExponential(1)}`
}

function faultByIpopt(folder, file, { x }) {
  const { failure, status, start, t } = runIpopt(folder, file, '--check', scratchFile('result.json', { x }))
  if (failure) return `not judged, since Ipopt did not run: ${failure}`
  if (!(start.violation <= VIOLATION)) return `violation ${start.violation}`
  if (!['solved', 'acceptable'].includes(status)) return `not judged, since Ipopt ended with ${status}`
  return -t <= OPTIMUM ? undefined : `Ipopt improves every objective by a share of ${(-t).toExponential(1)}`
}
