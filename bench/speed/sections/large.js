import { join } from 'node:path'
import { reportedFaults } from '../../acceptance/reported-faults.js'
import { solveAlone } from '../../large/alone.js'
import { torsion, vanderpol } from '../../large/instances.js'
import { hasIpopt, IPOPT_NEEDS, runIpopt } from '../../large/ipopt.js'
import { faultOf } from '../../large/judge.js'
import { readJson, scratchFile } from '../files.js'
import { paragraphs, rounded, skipped, table, times, verdict, wrongAnswers } from '../report.js'
import { mean } from '../timing.js'

/** The others have dense rows, or terms for every pair of variables. */
const BANDED = ['bearing', 'camshape', 'cantilever', 'chain', 'dispatch', 'lukvle1', 'rocket', 'torsion', 'vanderpol']
const SIZES = { medium: 2000, large: 20_000, huge: 200_000 }
/** A run that is slower than its target is still timed, up to this much CPU time. */
const CPU_LIMIT = 120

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

  const [medium, large] = [sizes.medium, sizes.large].map((size) => againstIpopt(files, size))
  const frontCost = front.seconds / control.seconds
  const count = (size) => size.toLocaleString('en')
  return paragraphs(
    table(
      ['Problem', 'Majorant', 'Steps', 'Loading', 'Peak memory', 'Ipopt', 'Steps', "Time over Ipopt's"],
      [...files, ...generated, ...onEngines, ...reported, front].map(cells),
    ),
    table(
      ['What', 'Measured', 'Target'],
      [
        [`All ${files.length} files`, ...within(files, { seconds: 30, gigabytes: 1 })],
        [
          `Geometric mean at ${count(sizes.medium)} variables`,
          medium.text,
          verdict('at most 2x', medium.isAll && medium.ratio <= 2),
        ],
        [`The same at ${count(sizes.large)}`, large.text, verdict('under 1x', large.isAll && large.ratio < 1)],
        ['Ten times the variables, banded problems', ...growth(files)],
        [`\`torsion\` and \`vanderpol\` at ${count(sizes.huge)}`, ...within(generated, { gigabytes: 2 })],
        [`\`osqp\` and \`highs\` at ${count(sizes.medium)}`, ...within(onEngines, { seconds: 60 })],
        ['Reported problems', ...within(reported, { seconds: 3 })],
        [
          `A 50-point front of \`${control.name}\``,
          `${times(frontCost)} one solve`,
          verdict('at most 15x', frontCost <= 15),
        ],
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

function ipoptRun(folder, name) {
  const { status, seconds, callbackSeconds, iterations } = runIpopt(folder, join(folder, `${name}.yaml`))
  return { iterations, seconds: ['solved', 'acceptable'].includes(status) ? seconds + callbackSeconds : Number.NaN }
}

const inSeconds = (seconds) => (Number.isFinite(seconds) ? `${rounded(seconds)} s` : '-')
const inMegabytes = (megabytes) => (Number.isFinite(megabytes) ? `${rounded(megabytes)} MB` : '-')

const cells = ({ label, isRight, seconds, steps, loadSeconds, megabytes, ipopt }) => [
  label,
  isRight ? inSeconds(seconds) : '**not right**',
  rounded(steps),
  inSeconds(loadSeconds),
  inMegabytes(megabytes),
  inSeconds(ipopt?.seconds),
  rounded(ipopt?.iterations),
  times(seconds / ipopt?.seconds),
]

/** Limits on time count the loading too. */
function within(runs, { seconds = Infinity, gigabytes = Infinity }) {
  const right = runs.filter(({ isRight }) => isRight)
  const slowest = Math.max(...right.map((run) => run.seconds + run.loadSeconds))
  const largest = Math.max(...right.map((run) => run.megabytes))
  const limits = ['right', seconds < Infinity && `${seconds} s`, gigabytes < Infinity && `${gigabytes} GB`]
  const isMet = right.length > 0 && right.length === runs.length && slowest <= seconds && largest <= 1000 * gigabytes
  return [
    `${right.length} of ${runs.length} right, in at most ${inSeconds(slowest)} and ${inMegabytes(largest)}`,
    verdict(limits.filter(Boolean).join(', '), isMet),
  ]
}

function againstIpopt(files, size) {
  const all = files.filter((file) => file.size === size).map(({ seconds, ipopt }) => seconds / ipopt.seconds)
  const known = all.filter(Number.isFinite)
  const ratio = Math.exp(mean(known.map(Math.log)))
  return {
    ratio,
    isAll: known.length === all.length,
    text: `${times(ratio)} Ipopt's, on ${known.length} of ${all.length}`,
  }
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
  return [
    `at most ${times(time)} the time and ${times(memory)} the memory, on ${known.length} of ${pairs.length}`,
    verdict('at most 15x', known.length > 0 && known.length === pairs.length && Math.max(time, memory) <= 15),
  ]
}
