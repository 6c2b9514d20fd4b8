import { BIN, scratchFile } from '../files.js'
import { milliseconds, table, times, wrongAnswers } from '../report.js'
import { runNode } from '../timing.js'

/** Its first objective keeps a processor busy for 5 ms. */
const PROBLEM = `
function costly([a, b]) {
  for (const end = performance.now() + 5; performance.now() < end; );
  return a * a + b * b
}
export default { objectives: [costly, ([a, b]) => (a - 2) ** 2 + (b - 1) ** 2], lower: [-3, -3], upper: [3, 3] }
`

export function section() {
  const file = scratchFile('costly.mjs', PROBLEM)
  const [one, two] = ['1', '2'].map((workers) => runNode([BIN, 'front', file, '--workers', workers, '--json']))
  const pointsOf = ({ stdout }) => JSON.stringify(JSON.parse(stdout).points)
  const isRight = one.status === 0 && two.status === 0 && pointsOf(one) === pointsOf(two)
  if (!isRight) wrongAnswers.push(`workers: the fronts differ. ${one.stderr}${two.stderr}`)
  const ratio = isRight ? one.seconds / two.seconds : Number.NaN
  return table(
    ['One worker', 'Two workers', 'Speed-up'],
    [[milliseconds(one.seconds), milliseconds(two.seconds), times(ratio)]],
  )
}
