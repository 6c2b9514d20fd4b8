import { excess } from '../indicators/dominance.js'
import { indexOfLeast, total } from '../indicators/vectors.js'
import { type Design, isFeasible } from '../jobs/scheduler.js'
import { descentFrom, withGuess } from '../search/requests.js'
import type { Search } from '../search/search.js'
import type { Explorer } from './explorer.js'
import { gainOver, MARGIN } from './improvement.js'

const SCAN = {
  /** Scans that may find nothing in a round of the outline, and the most variables of each. */
  missesPerRound: 2,
  mostVariables: 50,
  /** Points across a variable's range, and how often the bracket around the best valley among them is halved. */
  points: 12,
  halvings: 6,
  /** Scans in a row that find nothing, after which there are no more in a stage. Each success adds one, up to the most. */
  patience: 3,
  mostPatience: 12,
}

/** A variable's value, and the design and the sum of the normalised objectives that it gives. */
interface Probe {
  readonly value: number
  readonly height: number
  readonly design?: Design
}

/**
 * Runs each variable of a solution across its range, and follows the best other valley to its floor. A narrow valley
 * beats the solution only near that floor, which a mutation seldom hits.
 */
export const coordinateScan: Explorer = {
  name: 'coordinate scan',
  stages: ['outline', 'review'],
  start(search) {
    const { archive, space, scheduler } = search
    const scanned = new WeakSet<Design>()
    let [misses, patience] = [0, SCAN.patience]
    return async ({ stage, isMultimodal }) => {
      if (stage === 'review') misses = 0
      if (!isMultimodal || search.isTightlyConstrained) return []
      const better: Design[] = []
      const cost = Math.min(SCAN.mostVariables, search.settings.view.size) * (SCAN.points + 2 * SCAN.halvings)
      const solutions = space.shuffled(archive.solutions.filter((solution) => !scanned.has(solution)))
      let missesLeft = stage === 'review' ? Infinity : SCAN.missesPerRound
      for (const solution of solutions) {
        if (misses >= patience || missesLeft === 0 || scheduler.affordable(0.1) < cost) break
        scanned.add(solution)
        const design = await scan(search, solution)
        if (design) better.push(design)
        else missesLeft--
        misses = design ? 0 : misses + 1
        patience = Math.min(SCAN.mostPatience, patience + (design ? 1 : 0))
      }
      return better.map((design) => withGuess(descentFrom(design, archive.normalization), design, archive))
    }
  },
}

/** A design that dominates the solution, if the scan finds one. */
async function scan(search: Search, solution: Design): Promise<Design | undefined> {
  const { space, scheduler, archive, settings } = search
  const { lower, upper } = settings.view
  const at = ({ objectives }: Design): number[] => archive.normalization.scale(objectives)
  const bounded = solution.x.map((_, j) => j).filter((j) => lower[j] < upper[j] && upper[j] - lower[j] < Infinity)
  const variables = space.shuffled(bounded).slice(0, SCAN.mostVariables)

  /** One list of probes for each variable, all evaluated as one batch. */
  const probe = async (values: number[][]): Promise<Probe[][]> => {
    const points = values.flatMap((list, k) => list.map((value) => space.clip(solution.x.with(variables[k], value))))
    const designs = (await scheduler.evaluate(points)).reverse()
    return values.map((list) =>
      list.map((value) => {
        const design = designs.pop()
        return isFeasible(design) ? { value, design, height: total(at(design)) } : { value, height: Infinity }
      }),
    )
  }

  const steps = variables.map((j) => (upper[j] - lower[j]) / SCAN.points)
  const offset = space.random()
  const profiles = await probe(
    variables.map((j, k) => Array.from({ length: SCAN.points }, (_, i) => lower[j] + (i + offset) * steps[k])),
  )
  let floors = profiles.map((profile, k) => bestOtherValley(profile, solution.x[variables[k]], steps[k]))
  for (let halving = 1; halving <= SCAN.halvings; halving++) {
    const sides = await probe(
      floors.map((floor, k) => (floor ? [-1, 1].map((sign) => floor.value + (sign * steps[k]) / 2 ** halving) : [])),
    )
    floors = floors.map((floor, k) => floor && lowest([floor, ...sides[k]]))
  }

  const combined = solution.x.slice()
  const singles = floors.flatMap((floor, k) => {
    if (!floor?.design || excess(at(floor.design), at(solution)) > 0) return []
    combined[variables[k]] = floor.design.x[variables[k]]
    return [floor.design]
  })
  const designs = [...singles, ...(singles.length > 1 ? await scheduler.evaluate([combined]) : [])].filter(isFeasible)
  const gain = (design: Design): number => gainOver(at(solution), at(design))
  return designs[indexOfLeast(designs, (design) => (gain(design) > MARGIN / 10 ? -gain(design) : Infinity))]
}

/** The lowest probe that is below both its neighbours, and away from the variable's present value. */
function bestOtherValley(profile: readonly Probe[], present: number, step: number): Probe | undefined {
  const isValley = ({ value, height }: Probe, i: number): boolean =>
    Math.abs(value - present) > step && height < profile[i - 1]?.height && height < profile[i + 1]?.height
  return lowest(profile.filter(isValley))
}

function lowest(probes: readonly Probe[]): Probe | undefined {
  return probes[indexOfLeast(probes, ({ height }) => height)]
}
