import { toDense } from '../algebra/coefficients.js'
import { tangent } from '../algebra/model.js'
import { isFinitePoint, type Point } from '../run/evaluator.js'
import { type Expansion, expand } from '../run/expansion.js'
import type { Run } from '../run/run.js'
import { type Aim, feasibleSet, isFeasible } from '../step/aim.js'
import { certify, sizeOf } from '../step/certificate.js'
import { answer, flatModel, type Proposal, type Question } from '../step/proposal.js'
import { restore } from '../step/restoration.js'
import type { Row } from '../step/rows.js'
import type { Move, Stepper } from '../step/stepper.js'
import { tellSurrogates } from '../step/trial.js'
import { Face, SLACK } from './face.js'
import { negligibleDecrease } from './stopping.js'

/** Rounds in which the true functions may show the face to be narrower than the models say. */
const MOST_CORRECTIONS = 4
const MOST_HALVINGS = 20

/**
 * A min-max step stops as soon as one objective cannot fall, at a point that may be only weakly Pareto. This step lowers
 * the other objectives, along the face on which the ones that are stuck stay as they are.
 */
export async function secondStage(stepper: Stepper, stationary: Proposal): Promise<Move | undefined> {
  const { run } = stepper
  const { current, expansion } = stationary
  const { objectiveCount } = run.definition
  const shares = certify(run, stationary).shares.subarray(0, objectiveCount)
  const total = shares.reduce((sum, share) => sum + share)
  if (objectiveCount === 1 || shares.every((share) => share > SLACK * total)) return undefined

  const face = new Face()
  let normals = face.narrow(run, stationary)
  for (let corrections = 0; normals && corrections <= MOST_CORRECTIONS; ) {
    const free = Array.from({ length: objectiveCount }, (_, index) => index).filter(
      (index) => !face.heldFunctions.has(index),
    )
    if (free.length === 0) return undefined
    const question = onFace(stepper, stationary, face, normals, free)
    const solved = question && (await run.solver.solve(question.subproblem))
    if (!solved) return undefined
    const proposal = answer(run, question, solved)
    if (-proposal.decrease <= 10 * negligibleDecrease(run, proposal) || proposal.frame.distanceTo(proposal.x) < 1e-8) {
      // One more objective is stuck. It joins those that are held.
      normals = face.narrow(run, proposal)
      if (!free.some((index) => face.heldFunctions.has(index))) return undefined
      continue
    }
    const { point, risen } = await search(run, proposal, face)
    if (risen.length === 0) return point && { point, origin: current.x, decrease: proposal.decrease }
    const there = point && (await expand(run, point))
    if (!there) return undefined
    for (const index of risen) {
      face.addNormal(scaledGradient(run, there, index, question.subproblem.size))
      face.heldFunctions.add(index)
      face.flatModels.add(expansion.models[index])
    }
    normals = face.basis(question.subproblem.size)
    corrections++
    // The surrogates must have the present point's models as their latest again.
    await run.evaluator.models(expansion.point)
  }
  return undefined
}

/** The subproblem that lowers the free objectives along the face. */
function onFace(
  stepper: Stepper,
  { current, expansion, subproblem: first }: Proposal,
  face: Face,
  normals: Float64Array[],
  free: number[],
): Question | undefined {
  const { run } = stepper
  const held = Array.from({ length: run.definition.objectiveCount }, (_, index) => index).filter(
    (index) => !free.includes(index),
  )
  const { limits, equalities } = feasibleSet(run)
  const aim: Aim = {
    targets: free.map((index) => ({ index, sign: 1, weight: sizeOf(run, expansion, index) })),
    limits: [...held.map((index) => ({ index, level: current.values[index] })), ...limits],
    equalities,
  }
  const question = stepper.pose(current, expansion, { aim })
  const { subproblem } = question
  if (subproblem.size !== first.size) return undefined
  for (const j of face.heldVariables) subproblem.lower[j] = subproblem.upper[j] = 0
  const constraints = subproblem.constraints.filter(({ model }) => !face.flatModels.has(model))
  const model = flatModel()
  const planes = normals.map(
    (gradient): Row => ({ constant: 0, gradient, index: -1, model, divisor: 1, isPiece: false }),
  )
  return { ...question, subproblem: { ...subproblem, constraints, equalities: planes } }
}

/** Halves the step until it is accepted. Otherwise names the functions that rise along it, with a point where they do. */
async function search(run: Run, proposal: Proposal, face: Face): Promise<{ point?: Point; risen: number[] }> {
  const { current, expansion, aim, targets, frame, solution } = proposal
  const { objectiveCount } = run.definition
  const constraints = feasibleSet(run)
  // A held objective is flat only to within round-off.
  const hasRisen = (index: number, { values }: Point): boolean =>
    values[index] > current.values[index] + 2 * expansion.noise[index] + 1e-24 * sizeOf(run, expansion, index)
  let longest: Point | undefined
  let laggards: number[] = []
  for (let halvings = 0, share = 1; halvings < MOST_HALVINGS; halvings++, share /= 2) {
    const trial = await run.evaluator.evaluate(frame.pointAt(solution.step.map((entry) => share * entry)))
    if (!isFinitePoint(trial)) continue
    longest ??= trial
    const point = (await restore(run, constraints, trial)) ?? trial
    const isInside = isFeasible(run, constraints, point, expansion.noise)
    const risen = [...face.heldFunctions].filter((index) => index < objectiveCount && hasRisen(index, point))
    if (risen.length > 0) {
      const strayed = aim.limits.map(({ index }) => index).concat(aim.equalities)
      return {
        point: trial,
        risen: strayed.filter((index) => face.heldFunctions.has(index) && hasRisen(index, trial)).concat(risen),
      }
    }
    laggards = targets.flatMap(({ index, level, weight }) =>
      point.values[index] - level > 0.05 * share * proposal.decrease * weight ? [index] : [],
    )
    if (!isInside || laggards.length > 0) continue
    if (point === trial) tellSurrogates(run, expansion, trial, 'accepted')
    return { point, risen }
  }
  return { point: laggards.length > 0 ? longest : undefined, risen: laggards }
}

function scaledGradient({ scales }: Run, { models }: Expansion, index: number, size: number): Float64Array {
  return toDense(tangent(models[index], scales.scale).gradient, size).map((entry, j) => entry * (scales.scale[j] ?? 0))
}
