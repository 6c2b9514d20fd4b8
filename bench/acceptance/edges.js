// Tiny awkward problems: each must end with its listed status, at its listed point to 1e-4.
import { join } from 'node:path'
import { loadProblem, solve } from 'majorant'
import { openFolder, verdict } from './folder.js'

const { folder, options, answers } = await openFolder()
for (const [name, answer] of answers) {
  const result = await solve(await loadProblem(join(folder, `${name}.yaml`)), { backend: options.backend })
  const isAtPoint =
    Object.entries(answer.x ?? {}).every(([key, value]) => Math.abs(result.x[key] - value) <= 1e-4) &&
    Object.entries(answer.within ?? {}).every(
      ([key, [from, to]]) => result.x[key] >= from - 1e-4 && result.x[key] <= to + 1e-4,
    )
  const isRight =
    answer.status === 'any'
      ? result.status === 'invalid-surrogate' || (result.status === 'converged' && isAtPoint)
      : result.status === answer.status && isAtPoint
  verdict(isRight, `${name}: ${result.status} after ${result.iterations} iterations at ${JSON.stringify(result.x)}`)
}
