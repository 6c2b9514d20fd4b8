import { inspect } from '@majorant/core'
import { simulation } from 'majorant'

/** A file's problem as one function that gives every value, linear constraints too, and no derivative. */
export function asSimulation(formulas, onCall = () => {}) {
  const { lower, upper, size } = inspect(formulas)
  const run = { name: '', size, lower, upper, scale: new Float64Array(size).fill(1), shared: (_, create) => create() }
  const started = (functions) => Object.values(functions).map((surrogate) => surrogate.start(run))
  const sides = formulas.linear.flatMap(({ coefficients: { indices, values }, min = -Infinity, max = Infinity }) => {
    const sum = (x) => values.reduce((total, value, k) => total + value * x[indices[k]], 0)
    return [min > -Infinity && { value: (x) => min - sum(x) }, max < Infinity && { value: (x) => sum(x) - max }].filter(
      Boolean,
    )
  })
  const [objectives, constraints] = [started(formulas.objectives), [...started(formulas.constraints), ...sides]]
  const simulate = (x) => {
    onCall(x)
    return { objectives: objectives.map((f) => f.value(x)), constraints: constraints.map((f) => f.value(x)) }
  }
  return { lower, upper, ...simulation(simulate, { objectives: objectives.length, constraints: constraints.length }) }
}
