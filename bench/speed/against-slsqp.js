import { PEER_VIOLATION, runFault } from './checks.js'
import { paperInstances } from './instances.js'
import { runSlsqp, scipy } from './peers/scipy.js'
import { milliseconds, paragraphs, rounded, skipped, table, times } from './report.js'
import { ourRunsAlone } from './runs.js'
import { mean, median } from './timing.js'

/** SLSQP's default first. */
const TOLERANCES = [1e-6, 1e-8, 1e-10]
/** V8 needs some hundreds of solves to optimise the code, however slow the machine is. */
const WARM_ROUNDS = 40
/** Each side runs in so many new processes, in turn, since a shared machine changes its pace within seconds. */
const PAIRS = 5

export function againstSlsqp({ folder, seconds }, { plain, method }) {
  const rows = []
  for (const instance of paperInstances(folder)) {
    const pairs = Array.from({ length: PAIRS }, () => ({
      ours: ourRunsAlone(instance, plain, seconds / PAIRS, WARM_ROUNDS),
      peer: scipy ? peerRuns(instance, method, seconds / PAIRS) : {},
    }))
    const typical = (figure) => median(pairs.map(figure))
    const compared = (key) => [
      milliseconds(typical(({ ours }) => ours[key])),
      milliseconds(typical(({ peer }) => peer[key])),
      times(typical(({ ours, peer }) => peer[key] / ours[key])),
    ]
    const [{ ours, peer }] = pairs
    const right = scipy ? `${peer.right} of ${instance.starts.length}` : '-'
    rows.push([
      instance.name,
      ...compared('firstSeconds'),
      ...compared('seconds'),
      `${rounded(ours.steps)} / ${rounded(peer.steps)}`,
      right,
    ])
  }
  return paragraphs(
    table(
      ['Instance', 'Cold', 'SLSQP', 'Speed-up', 'Warm', 'SLSQP', 'Speed-up', "Steps / SLSQP's", 'SLSQP right'],
      rows,
    ),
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
    firstSeconds: mean(right.map((run) => run.firstSeconds)),
    steps: mean(right.map((run) => run.steps)),
  }
}
