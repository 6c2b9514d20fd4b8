import { againstSlsqp } from '../against-slsqp.js'

export const section = (settings) =>
  againstSlsqp(settings, { options: {}, method: 'direct', title: 'Direct SLSQP', target: 3 })
