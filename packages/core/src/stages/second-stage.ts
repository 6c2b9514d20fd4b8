import { maxNorm } from '../linalg/coefficients.js'
import { scaledGradient } from '../models/model.js'
import { expand } from '../run/expansion.js'
import { type Aim, feasibleSet } from '../step/aim.js'
import { certify, sizeOf } from '../step/certificate.js'
import { answer, flatModel, type Proposal, type Question } from '../step/proposal.js'
import type { Row } from '../step/rows.js'
import type { Move, Stepper } from '../step/stepper.js'
import { Face, SLACK } from './face.js'
import { searchFace } from './face-search.js'
import { negligibleDecrease } from './stopping.js'

/** Rounds in which the true functions may show the face to be narrower than the models say, or to have an edge. */
const MOST_CORRECTIONS = { narrower: 4, edges: 60 }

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
  for (
    let corrections = 0;
    normals && corrections <= MOST_CORRECTIONS.narrower && face.edges.length <= MOST_CORRECTIONS.edges;
  ) {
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
    const { point, risen, isEdge } = await searchFace(run, proposal, face)
    if (risen.length === 0) return point && { point, origin: current.x, decrease: proposal.decrease }
    const there = point && (await expand(run, point))
    if (!there) return undefined
    for (const index of risen) {
      const normal = scaledGradient(there.models[index], run.scales.scale, question.subproblem.size)
      const length = maxNorm(normal) || 1
      if (isEdge) face.edges.push(normal.map((entry) => entry / length))
      else face.addNormal(normal)
      face.heldFunctions.add(index)
      face.flatModels.add(expansion.models[index])
    }
    normals = face.basis(question.subproblem.size)
    if (!isEdge) corrections++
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
  const plane = (gradient: Float64Array): Row => ({
    constant: 0,
    gradient,
    index: -1,
    model,
    divisor: 1,
    isPiece: false,
  })
  return {
    ...question,
    subproblem: {
      ...subproblem,
      constraints: [...constraints, ...face.edges.map(plane)],
      equalities: normals.map(plane),
    },
  }
}
