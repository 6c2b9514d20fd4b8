import { markdownTable } from 'markdown-table'

const distinct = (items) => [...new Set(items)].sort()
const faultKinds = ({ faults }) => faults.map(([kind]) => `FAULT ${kind}`)

/** Counts by status and by fault, for each kind, form and backend; the seeds of what went wrong; and the slowest cases. */
export function summaryOf(outcomes) {
  const labels = [...distinct(outcomes.map(({ status }) => status)), ...distinct(outcomes.flatMap(faultKinds))]
  const having = (label) => outcomes.filter((outcome) => [outcome.status, ...faultKinds(outcome)].includes(label))
  const columns = ['kind', 'form', 'backend'].map((key) =>
    distinct(outcomes.map((outcome) => outcome[key])).map((name) => ({
      name,
      has: (outcome) => outcome[key] === name,
    })),
  )
  const secondsOf = (group) => group.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(1)
  const tableOf = (group) =>
    markdownTable([
      ['Outcome', ...group.map(({ name }) => name)],
      ...labels.map((label) => [label, ...group.map(({ has }) => having(label).filter(has).length)]),
      ['CPU seconds', ...group.map(({ has }) => secondsOf(outcomes.filter(has)))],
    ])
  const seedLines = labels
    .filter((label) => label !== 'converged')
    .flatMap((label) =>
      columns[0].flatMap(({ name, has }) => {
        const found = having(label).filter((outcome) => has(outcome) && !isExpected(outcome, label))
        const seeds = found.slice(0, 12).map(({ seed }) => seed)
        return seeds.length > 0 ? [`${label}, ${name}: ${seeds.join(' ')}`] : []
      }),
    )
  const slowest = outcomes
    .toSorted((a, b) => b.seconds - a.seconds)
    .slice(0, 8)
    .map(({ seed, kind, backend, seconds }) => `${seed} (${kind}, ${backend}, ${seconds.toFixed(1)} s)`)
  return [
    tableOf(columns[0]),
    tableOf([...columns[1], ...columns[2]]),
    ['First seeds, but for empty sets that were found empty:', ...seedLines].join('\n'),
    `Slowest: ${slowest.join(', ')}.`,
  ].join('\n\n')
}

const isExpected = ({ traits }, label) => label === 'infeasible' && traits.infeasible
