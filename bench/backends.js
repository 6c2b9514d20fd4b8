import { highs } from '@majorant/backend-highs'
import { native } from '@majorant/backend-native'
import { osqp } from '@majorant/backend-osqp'
import { quadprog } from '@majorant/backend-quadprog'

export const backends = [native(), osqp(), quadprog(), highs()]
