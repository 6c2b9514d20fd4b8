import { againstSlsqp } from '../against-slsqp.js'

export const section = (settings) => againstSlsqp(settings, { plain: false, method: 'direct' })
