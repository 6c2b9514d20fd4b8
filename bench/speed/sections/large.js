import { join } from 'node:path'
import { reportedFaults } from '../../acceptance/reported-faults.js'
import { solveAlone } from '../../large/alone.js'
import { torsion, vanderpol } from '../../large/instances.js'
import { hasIpopt, IPOPT_NEEDS, runIpopt } from '../../large/ipopt.js'
import { faultOf } from '../../large/judge.js'
import { readJson, scratchFile } from '../files.js'
import { paragraphs, rounded, skipped, table, times, wrongAnswers } from '../report.js'
import { mean } from '../timing.js'

/** The others have dense rows, or terms for every pair of variables. */
const BANDED = ['bearing', 'camshape', 'cantilever', 'chain', 'dispatch', 'lukvle1', 'rocket', 'torsion', 'vanderpol']
const SIZES = { small: 200, medium: 2000, large: 20_000, huge: 200_000 }
/** In CPU seconds. Ipopt looks at its limit only between iterations. */
const CPU_LIMIT = 60
const IPOPT_LIMIT = 30

export function section({ folder: problems, sizes = SIZES }) {
  if (!problems) return 'Skipped the large problems: give the folder of problems.'
  if (!hasIpopt()) return skipped('Ipopt', IPOPT_NEEDS)
  const folder = join(problems, 'large')
  const answers = readJson(join(folder, 'answers.json'))
  const runFile = (name, options) => {
    const file = join(folder, `${name}.yaml`)
    return measure(name, file, (run) => faultOf(run, { folder, file, ...answers[name] }), options)
  }

  const files = Object.keys(answers)
    .map((name) => ({ name, family: name.split('-')[0], size: Number(name.split('-')[1]) }))
    .filter(({ size }) => size <= sizes.large)
    .map((one) => ({ ...one, ...runFile(one.name), ipopt: ipoptRun(folder, one.name) }))
  const generated = [torsion, vanderpol].map((make) => {
    const name = `${make.name}-${sizes.huge}`
    return measure(name, scratchFile(`${name}.json`, make(sizes.huge)), (run) => faultOf(run, {}), { cpuLimit: 600 })
  })
  const onEngines = ['osqp', 'highs'].flatMap((backend) =>
    ['torsion', 'dispatch', 'vanderpol'].map((family) => runFile(`${family}-${sizes.medium}`, { backend })),
  )
  const reported = Object.entries(readJson(join(problems, 'reported', 'answers.json')))
    .filter(([, { group }]) => group === 'large')
    .map(([name, answer]) => reportedRun(name, join(problems, 'reported', answer.file), answer))
  const control = files.find(({ name }) => name === `vanderpol-${sizes.medium}`)
  const front = reportedRun(control.name, join(folder, `${control.name}.yaml`), { objectives: [], points: 50 })

  // A family's smallest file counts only in the summary.
  const isListed = ({ family, size }) => files.some((other) => other.family === family && other.size < size)
  return paragraphs(
    table(
      ['Problem', 'Majorant', 'Steps', 'Loading', 'Peak memory', 'Ipopt', 'Steps', "Time over Ipopt's"],
      [...files.filter(isListed), ...generated, ...onEngines, ...reported, front].map(cells),
    ),
    table(
      ['Summary', 'Figure'],
      [
        ...[sizes.small, sizes.medium, sizes.large].map((size) => [
          `Time over Ipopt's at ${size.toLocaleString('en')} variables, geometric mean`,
          againstIpopt(files, size),
        ]),
        ['Ten times the variables, on the banded problems', growth(files)],
        [`The front of \`${control.name}\`, over one solve`, times(front.seconds / control.seconds)],
      ],
    ),
  )
}

/** A wrong answer has no time. */
function measure(name, file, faultIn, options = {}) {
  const label = [name, options.backend, options.points && `${options.points} points`].filter(Boolean).join(', ')
  const run = solveAlone(file, { cpuLimit: CPU_LIMIT, ...options })
  const fault = run.failure ?? faultIn(run)
  if (fault) wrongAnswers.push(`${label}: ${fault}`)
  const { result, solveSeconds, loadSeconds, megabytes } = run
  const steps = result?.iterations + result?.feasibilitySteps
  return { label, isRight: !fault, seconds: fault ? Number.NaN : solveSeconds, steps, loadSeconds, megabytes }
}

const reportedRun = (name, file, answer) =>
  measure(name, file, ({ result }) => reportedFaults(result, answer)[0], { points: answer.points })

/** A run that is cut short counts with the time that it has had. */
function ipoptRun(folder, name) {
  const file = join(folder, `${name}.yaml`)
  const { status, seconds, callbackSeconds, iterations } = runIpopt(folder, file, '--max-seconds', String(IPOPT_LIMIT))
  const isSolved = ['solved', 'acceptable'].includes(status)
  const total = seconds + callbackSeconds
  const isCut = !isSolved && total >= IPOPT_LIMIT
  return { iterations, isCut, seconds: isSolved || isCut ? total : Number.NaN }
}

const inSeconds = (seconds) => (Number.isFinite(seconds) ? `${rounded(seconds)} s` : '-')
const inMegabytes = (megabytes) => (Number.isFinite(megabytes) ? `${rounded(megabytes)} MB` : '-')

const cells = ({ label, isRight, seconds, steps, loadSeconds, megabytes, ipopt }) => [
  label,
  isRight ? inSeconds(seconds) : '**not right**',
  rounded(steps),
  inSeconds(loadSeconds),
  inMegabytes(megabytes),
  `${ipopt?.isCut ? 'over ' : ''}${inSeconds(ipopt?.seconds)}`,
  rounded(ipopt?.iterations),
  `${ipopt?.isCut ? 'under ' : ''}${times(seconds / ipopt?.seconds)}`,
]

function againstIpopt(files, size) {
  const all = files.filter((file) => file.size === size)
  const known = all.filter(({ seconds, ipopt }) => Number.isFinite(seconds / ipopt.seconds))
  const whole = known.filter(({ ipopt }) => !ipopt.isCut)
  const over = (runs) => {
    const ratio = Math.exp(mean(runs.map(({ seconds, ipopt }) => Math.log(seconds / ipopt.seconds))))
    return `${times(ratio)} on ${runs.length}`
  }
  const finished = whole.length < known.length ? `, and ${over(whole)} that Ipopt finished` : ''
  return `${over(known)} of ${all.length}${finished}`
}

function growth(files) {
  const pairs = files.flatMap((to) => {
    const from = files.find(({ family, size }) => family === to.family && 10 * size === to.size)
    return from && BANDED.includes(to.family) ? [{ from, to }] : []
  })
  const known = pairs.filter(({ from, to }) => from.isRight && to.isRight)
  const [time, memory] = ['seconds', 'megabytes'].map((key) =>
    Math.max(...known.map(({ from, to }) => to[key] / from[key])),
  )
  return `At most ${times(time)} the time and ${times(memory)} the memory, on ${known.length} of ${pairs.length} pairs`
}
