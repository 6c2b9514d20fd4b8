// Problems on labelled tables, and the time to load a long table with sums by category.
import { join } from 'node:path'
import { loadProblem, parseProblem, solve } from 'majorant'
import { attempt, isNear, openFolder, verdict } from './folder.js'

const { folder, options, answers, isWhole } = await openFolder()

/** The places where a point differs from the known one, in its labels or its values. */
function differences(found, known, place = 'x') {
  if (typeof known === 'number')
    return Math.abs(found - known) <= 1e-4 * Math.max(1, Math.abs(known)) ? [] : [`${place} is ${found}, not ${known}`]
  const labelsOf = (value) => `${Array.isArray(value)} ${Object.keys(value ?? {}).sort()}`
  if (labelsOf(found) !== labelsOf(known)) return [`${place} is ${JSON.stringify(found)}`]
  return Object.keys(known).flatMap((label) => differences(found[label], known[label], `${place}[${label}]`))
}

for (const [name, answer] of answers) {
  const { result, error } = await attempt(async () =>
    solve(await loadProblem(join(folder, `${name}.yaml`)), { backend: options.backend }),
  )
  const faults = error
    ? [error.message]
    : [
        ...(result.status === 'converged' && result.maxViolation <= 1e-6 ? [] : [result.message]),
        ...Object.entries(answer.objectives)
          .filter(([key, known]) => !isNear(result.objectives[key], known, 1e-5))
          .map(([key, known]) => `${key} is ${result.objectives[key]}, not ${known}`),
        ...differences(result.x, answer.x),
      ]
  verdict(faults.length === 0, `${name}: ${faults.join('; ') || `converged, ${result.optimality}`}`)
}

const BY_CATEGORY = `
parameters: { items: { file: items.csv } }
variables: { buy: { over: items, min: 0, max: items.stock } }
objectives: { cost: 'dot(items.cost, buy)' }
constraints:
  least: sum(buy[i] for i in items if items.kind[i] == k) >= 1 for k in unique(items.kind)
`

/** With ten rows to a category, a pass over the table for each category would take the square of the time. */
async function secondsToLoad(rows) {
  const lines = Array.from({ length: rows }, (_, i) => `item${i},kind${i % (rows / 10)},${1 + (i % 97) / 8},5`)
  const files = { 'items.csv': `item,kind,cost,stock\n${lines.join('\n')}\n` }
  const { result, error, cpuSeconds } = await attempt(() => parseProblem(BY_CATEGORY, { files }))
  if (result?.linear.length !== rows / 10) throw error ?? new Error('A category has no constraint.')
  return cpuSeconds
}

if (isWhole) {
  await secondsToLoad(10_000)
  const [short, long] = [await secondsToLoad(10_000), await secondsToLoad(100_000)]
  verdict(
    long <= 20 * short,
    `sums by category: 100,000 rows load in ${long.toFixed(2)} CPU s, ${(long / short).toFixed(1)} times 10,000 (at most 20; 100 would be quadratic)`,
  )
}
