import type { Backend, Subproblem, SubproblemMultipliers, SubproblemSolution } from '@majorant/core'
import { Workspace } from '@majorant/kernels'
import { ActiveSet } from './active-set.js'
import { type Ending, InteriorPoint } from './interior-point.js'
import { layoutOf } from './layout.js'
import { Program } from './program.js'
import { SeparableDual } from './separable-dual.js'
import { RowSpaceSystem } from './systems/row-space.js'
import { VariableSpaceSystem } from './systems/variable-space.js'

export interface NativeOptions {
  /** False asks for the TypeScript kernels. They are also used where the host has no WebAssembly SIMD. */
  readonly simd?: boolean
}

export interface NativeBackend extends Backend {
  /** Which kernels are in use. */
  readonly kernels: 'simd' | 'typescript'
}

/** The interior point hands over to the active set at each of these errors, until that succeeds. */
const HANDOVERS = [1e-3, 1e-6, 1e-10]
const CHANGES_AFTER_HANDOVER = 8
const TOLERANCE = { solved: 1e-8, inaccurate: 1e-5 }
const MOST_DENSE_VARIABLES = 6000
const MOST_DUAL_ROWS = 500

/** Solves are synchronous and keep nothing, so all backends can share one workspace of each kind. */
const workspaces = new Map<boolean, Workspace>()

function workspaceFor(simd: boolean): Workspace {
  const workspace = workspaces.get(simd) ?? new Workspace({ simd })
  workspaces.set(simd, workspace)
  return workspace
}

/** The default backend. It solves the subproblem directly and keeps its structure. */
export function native({ simd = true }: NativeOptions = {}): NativeBackend {
  return {
    name: 'native',
    get kernels() {
      return workspaceFor(simd).isSimd ? 'simd' : 'typescript'
    },
    solve(subproblem, warmStart) {
      try {
        return solveIn(workspaceFor(simd), subproblem, warmStart)
      } catch (error) {
        if (!(error instanceof RangeError)) throw error
        return {
          ...emptyAnswer(subproblem),
          status: 'failed',
          message: `the subproblem is too large: ${error.message}`,
        }
      }
    },
  }
}

function solveIn(workspace: Workspace, subproblem: Subproblem, warmStart?: SubproblemMultipliers): SubproblemSolution {
  const layout = layoutOf(subproblem)
  const { program, set, dual, interior } = workspace.layOut(() => {
    const program = new Program(subproblem, layout, workspace)
    const system = new (prefersRowSpace(program) ? RowSpaceSystem : VariableSpaceSystem)(program, workspace)
    const set = new ActiveSet(program, system, workspace)
    return {
      program,
      set,
      dual: prefersDual(program) ? new SeparableDual(program, set, workspace) : undefined,
      interior: new InteriorPoint(program, system, workspace),
    }
  })
  const finish = (status: SubproblemSolution['status'], message?: string): SubproblemSolution => ({
    status,
    message,
    ...answerOf(subproblem, program, set),
  })

  if (warmStart) guessFrom(warmStart, program, set)
  else guessAtOrigin(program, set)
  const changes = affordableChanges(program, set, warmStart !== undefined)
  if (changes > 0 && set.solve(changes)) return finish('solved')
  if (dual?.guess() && set.solve(CHANGES_AFTER_HANDOVER)) return finish('solved')

  let ending: Ending = 'stalled'
  let rough: SubproblemSolution | undefined
  for (const isCautious of [false, true]) {
    interior.start(isCautious)
    for (const tolerance of HANDOVERS) {
      ending = interior.run(tolerance)
      if (!(interior.error <= HANDOVERS[0])) break
      interior.guess(set)
      if (set.solve(CHANGES_AFTER_HANDOVER)) return finish('solved')
      interior.guess(set)
      set.evaluate()
      if (interior.error <= TOLERANCE.inaccurate)
        rough = finish(interior.error <= TOLERANCE.solved ? 'solved' : 'inaccurate')
      if (ending !== 'reached') break
    }
    if (rough?.status === 'solved') break
  }
  if (rough) return rough
  const isDecided = ending === 'infeasible' || ending === 'unbounded'
  const message = isDecided
    ? `the subproblem is ${ending}`
    : `the interior point stalled at an error of ${interior.error.toExponential(1)}`
  return { ...emptyAnswer(subproblem), status: isDecided ? (ending as 'infeasible' | 'unbounded') : 'failed', message }
}

/** With very few variables the active set is as quick, and with many rows the interior point is. */
function prefersDual(program: Program): boolean {
  return (
    program.size > 16 && program.rowCount <= Math.min(2 * program.size, MOST_DUAL_ROWS) && SeparableDual.suits(program)
  )
}

function prefersRowSpace({ size, denseRows, factorOwners, denseTerms, hasSparseParts }: Program): boolean {
  const rank = denseRows + factorOwners.length
  const prefers = hasSparseParts || (denseTerms.length === 0 && size > 2 * rank + 60)
  if ((prefers ? rank : size) > MOST_DENSE_VARIABLES)
    throw new RangeError(`it needs a dense matrix of more than ${MOST_DENSE_VARIABLES} rows`)
  return prefers
}

/** How many changes of the active set cost about as much as the interior point would. */
function affordableChanges(
  { size, rowCount, denseTerms, hasSparseParts }: Program,
  { sides }: ActiveSet,
  isWarm: boolean,
): number {
  let free = 0
  for (let j = 0; j < size; j++) if (sides[j] === 0) free++
  if (hasSparseParts || free > 150) return 3
  if (denseTerms.length > 0 && size > 4 * free) return size
  if (isWarm || free <= 16) return 25
  return rowCount > 10 ? 0 : 4
}

function guessFrom(
  { objectives, constraints, equalities, bounds }: SubproblemMultipliers,
  program: Program,
  set: ActiveSet,
): void {
  const [m, p] = [objectives.length, constraints.length]
  for (const [i, origin] of program.layout.origins.entries()) {
    set.multipliers[i] =
      origin < m ? objectives[origin] : origin < m + p ? constraints[origin - m] : equalities[origin - m - p]
    set.isActive[i] = set.multipliers[i] > 0 ? 1 : 0
  }
  set.boundMultipliers.set(bounds)
  for (let j = 0; j < bounds.length; j++) set.sides[j] = Math.sign(bounds[j])
}

/** What holds at d = 0 is likely to hold at the solution. */
function guessAtOrigin({ layout, objectiveCount, lower, upper, unit, size }: Program, set: ActiveSet): void {
  let top = 0
  for (let i = 1; i < objectiveCount; i++) if (layout.rows[i].constant > layout.rows[top].constant) top = i
  set.isActive[top] = set.multipliers[top] = 1
  set.z[size - 1] = layout.rows[top].constant / unit
  for (let j = 0; j < size; j++) {
    set.sides[j] = lower[j] === 0 ? -1 : upper[j] === 0 ? 1 : 0
    set.boundMultipliers[j] = set.sides[j] * unit
  }
}

type Answer = Pick<SubproblemSolution, 'step' | 'multipliers'>

function emptyAnswer({ size, objectives, constraints, equalities }: Subproblem): Answer {
  const multipliers = {
    objectives: new Float64Array(objectives.length),
    constraints: new Float64Array(constraints.length),
    equalities: new Float64Array(equalities.length),
    bounds: new Float64Array(size),
  }
  return { step: new Float64Array(size), multipliers }
}

function answerOf(subproblem: Subproblem, program: Program, set: ActiveSet): Answer {
  const answer = emptyAnswer(subproblem)
  const { objectives, constraints, equalities, bounds } = answer.multipliers
  const [m, p] = [objectives.length, constraints.length]
  for (const [i, origin] of program.layout.origins.entries()) {
    if (origin < m) objectives[origin] = set.multipliers[i]
    else if (origin < m + p) constraints[origin - m] = set.multipliers[i]
    else equalities[origin - m - p] = set.multipliers[i]
  }
  const { lower, upper } = subproblem
  const { gradient } = set
  for (let j = 0; j < bounds.length; j++) {
    const side = set.sides[j]
    const bound = side > 0 ? upper[j] : lower[j]
    answer.step[j] =
      side !== 0 && Math.abs(set.z[j] - bound) < 1e-10 ? bound : Math.min(Math.max(set.z[j], lower[j]), upper[j])
    bounds[j] = lower[j] === upper[j] || side * gradient[j] < 0 ? -gradient[j] : 0
  }
  return answer
}
