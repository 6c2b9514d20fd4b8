// A problem as a module, for `majorant solve` or `majorant front`: a cantilever whose analysis is one call.
import { simulation } from 'majorant'

async function analyse([width, depth]) {
  const stress = 60 / (width * depth ** 2)
  return {
    objectives: { area: width * depth, sag: 1000 / (width * depth ** 3) },
    constraints: { strength: stress - 1 },
  }
}

export default {
  name: 'Cantilever',
  variables: [{ name: 'width' }, { name: 'depth' }],
  lower: [1, 1],
  upper: [5, 10],
  ...simulation(analyse, { objectives: ['area', 'sag'], constraints: ['strength'] }),
}
