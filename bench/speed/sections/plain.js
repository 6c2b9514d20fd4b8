import { againstSlsqp } from '../against-slsqp.js'

export const section = (settings) =>
  againstSlsqp(settings, { options: { plain: true }, method: 'algorithm1', title: 'Algorithm 1 on SLSQP', target: 25 })
