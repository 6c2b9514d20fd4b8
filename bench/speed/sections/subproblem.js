import { native } from '@majorant/backend-native'
import { optimalValue, stepFault } from '../checks.js'
import { paperInstances, subproblemAt } from '../instances.js'
import { clarabel, scs } from '../peers/cones.js'
import { milliseconds, paragraphs, skipped, table, times, wrongAnswers } from '../report.js'
import { mean, medianRuns } from '../timing.js'

const TOLERANCES = [1e-5, 1e-6, 1e-7, 1e-8, 1e-9]

export async function section({ folder, seconds }) {
  const rows = []
  for (const instance of paperInstances(folder)) {
    const cases = instance.starts.map((start) => {
      const subproblem = subproblemAt(instance, start)
      const optimum = optimalValue(subproblem)
      return { subproblem, faultOf: (step) => stepFault(subproblem, step, optimum) }
    })
    const ours = await ourTime(instance.name, cases, seconds)
    const peers = [await peerTime(clarabel, cases, seconds), await peerTime(scs, cases, seconds)]
    const ratio = Math.min(...peers.map((peer) => peer.seconds || Infinity)) / ours
    const cells = peers.flatMap((peer) => [milliseconds(peer.seconds), `${peer.right} of ${cases.length}`])
    rows.push([instance.name, milliseconds(ours), ...cells, times(ratio)])
  }
  return paragraphs(
    table(['Instance', 'Majorant', 'Clarabel', 'Right', 'SCS', 'Right', 'Speed-up'], rows),
    !scs && skipped('SCS', 'run pnpm install'),
  )
}

async function ourTime(name, cases, seconds) {
  const backend = native()
  const runs = await medianRuns(
    cases.map(
      ({ subproblem }) =>
        () =>
          backend.solve(subproblem),
    ),
    seconds,
  )
  const faults = runs
    .map(({ answer }, k) => cases[k].faultOf(answer.status === 'solved' && answer.step))
    .filter(Boolean)
  wrongAnswers.push(...faults.map((fault) => `${name}, first subproblem: ${fault}`))
  return faults.length > 0 ? Number.NaN : mean(runs.map((run) => run.seconds))
}

/** Each subproblem at the loosest tolerance that gives a right answer. */
async function peerTime(peer, cases, seconds) {
  if (!peer) return { right: 0 }
  const tasks = cases.flatMap(({ subproblem, faultOf }) => {
    return TOLERANCES.map((tolerance) => peer.prepare(subproblem, tolerance)).find((task) => !faultOf(task())) ?? []
  })
  const runs = tasks.length > 0 ? await medianRuns(tasks, seconds) : []
  return { right: tasks.length, seconds: mean(runs.map((run) => run.seconds)) }
}
