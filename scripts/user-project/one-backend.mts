import { native } from '@majorant/backend-native'
import { solve } from '@majorant/core'
import { quadratic } from '@majorant/surrogates'

// The point of the unit disc that is nearest to (3, 4) is (0.6, 0.8).
const { status, message, x, backend } = await solve(
  {
    objectives: [quadratic({ diagonal: 2, linear: [-6, -8] })],
    constraints: [quadratic({ diagonal: 2, constant: -1 })],
    size: 2,
  },
  { backend: native() },
)
if (status !== 'converged' || backend !== 'native' || Math.hypot(x[0] - 0.6, x[1] - 0.8) > 1e-5)
  throw new Error(message)
