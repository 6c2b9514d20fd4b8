// Two problems of the large set at any number of variables, as problem files.

/** The elastic-plastic torsion of a square bar, from COPS (Dolan, Moré and Munson), on a grid of side by side nodes. */
export function torsion(variables) {
  const side = Math.round(Math.sqrt(variables))
  const stress = (row, column) => `stress[(${row} - 1)*side + ${column}]`
  const here = stress('r', 'c')
  const over = (first, last) => `for r in ${first}..${last} for c in ${first}..${last}`
  const strain = `(${stress('r + 1', 'c')} - ${here})^2 + (${stress('r', 'c + 1')} - ${here})^2`
  const toEdge = 'spacing*min(r - 1, c - 1, side - r, side - c)'
  return {
    parameters: { side, spacing: 1 / (side - 1), twist: 5 },
    variables: { stress: { size: side * side, start: 0 } },
    objectives: {
      energy: `sum(${strain} ${over(1, 'side - 1')})/2 - twist*spacing^2*sum(${here} ${over(2, 'side - 1')})`,
    },
    constraints: { yield: `-${toEdge} <= ${here} <= ${toEdge} ${over(1, 'side')}` },
  }
}

/** Van der Pol's oscillator, driven to follow a sine wave for 10 s, with effort against tracking. */
export function vanderpol(variables) {
  const nodes = Math.round(variables / 3)
  const trapezoid = (state, rate) =>
    `${state}[k] - ${state}[k-1] == dt*(${rate('k-1')} + ${rate('k')})/2 for k in 2..nodes`
  return {
    parameters: { nodes, dt: 10 / (nodes - 1) },
    variables: {
      position: { size: nodes, min: -0.6, start: 0 },
      speed: { size: nodes, start: 0 },
      force: { size: nodes, min: -1, max: 1, start: 0.5 },
    },
    objectives: {
      effort: 'dt*sum(force[k-1]^2 + force[k]^2 for k in 2..nodes)/2',
      tracking: 'dt*sum((position[k] - 0.8*sin(0.7*dt*(k - 1)))^2 for k in 2..nodes)',
    },
    constraints: {
      motion: trapezoid('position', (k) => `speed[${k}]`),
      momentum: trapezoid('speed', (k) => `force[${k}] - position[${k}] + speed[${k}]*(1 - position[${k}]^2)`),
      displaced: 'position[1] == 1',
      still: 'speed[1] == 0',
    },
  }
}
