import { BIN, scratchFile } from '../files.js'
import { milliseconds, table, times, wrongAnswers } from '../report.js'
import { median, runNode } from '../timing.js'

/** The point of the unit disc that is nearest to (3, 4) is (0.6, 0.8). */
const PROBLEM = `
variables:
  a: { min: -2, max: 2 }
  b: { min: -2, max: 2 }
objectives:
  distance: sqrt((a - 3)^2 + (b - 4)^2)
constraints:
  disc: a^2 + b^2 <= 1
`

export function section({ seconds }) {
  const commands = [[scratchFile('empty.js', '')], [BIN, 'solve', scratchFile('disc.yaml', PROBLEM), '--json']]
  const end = performance.now() + 1000 * seconds
  const rounds = []
  while (rounds.length < 10 || performance.now() < end) rounds.push(commands.map((args) => runNode(args)))
  const wrong = rounds.map(([, run]) => run).find((run) => !isRight(run))
  if (wrong) wrongAnswers.push(`start-up: ${wrong.stdout}${wrong.stderr}`)
  const [empty, solving] = [0, 1].map((k) => median(rounds.map((round) => round[k].seconds)))
  const ratio = wrong ? Number.NaN : solving / empty
  return table(
    ['Empty Node process', '`majorant solve`', 'Ratio'],
    [[milliseconds(empty), milliseconds(solving), times(ratio)]],
  )
}

function isRight({ status, stdout }) {
  if (status !== 0) return false
  const { a, b } = JSON.parse(stdout).x
  return Math.hypot(a - 0.6, b - 0.8) <= 1e-5
}
