import { againstSlsqp } from '../against-slsqp.js'

export const section = (settings) => againstSlsqp(settings, { plain: true, method: 'algorithm1' })
