import { PEER_VIOLATION, runFault } from './checks.js'
import { paperInstances } from './instances.js'
import { runSlsqp, scipy } from './peers/scipy.js'
import { atLeast, milliseconds, paragraphs, rounded, skipped, table, times } from './report.js'
import { ourRuns } from './runs.js'
import { mean } from './timing.js'

/** SLSQP's default first. */
const TOLERANCES = [1e-6, 1e-8, 1e-10]

export async function againstSlsqp({ folder, seconds }, { options, method, title, target }) {
  const rows = []
  for (const instance of paperInstances(folder)) {
    const ours = await ourRuns(instance, options, seconds)
    const peer = scipy ? peerRuns(instance, method, seconds) : {}
    const ratio = peer.seconds / ours.seconds
    rows.push([
      instance.name,
      ...[ours, peer].flatMap((side) => [milliseconds(side.seconds), rounded(side.steps)]),
      scipy ? `${peer.right} of ${instance.starts.length}` : '-',
      times(ratio),
      atLeast(ratio, target),
    ])
  }
  return paragraphs(
    table(['Instance', 'Majorant', 'Steps', title, 'Steps', 'SLSQP right', 'Speed-up', 'Target'], rows),
    !scipy && skipped('SciPy', 'install it, or name its interpreter in PYTHON'),
  )
}

/** From each start, the run at the loosest tolerance that gives a right answer. */
function peerRuns(instance, method, seconds) {
  const right = []
  let { starts } = instance
  for (const tolerance of TOLERANCES) {
    if (starts.length === 0) break
    const runs = runSlsqp({ ...instance, starts, method, tolerance, seconds })
    const faults = runs.map((run, k) => runFault(instance, starts[k], run, PEER_VIOLATION))
    right.push(...runs.filter((_, k) => !faults[k]))
    starts = starts.filter((_, k) => faults[k])
  }
  return {
    right: right.length,
    seconds: mean(right.map((run) => run.seconds)),
    steps: mean(right.map((run) => run.steps)),
  }
}
