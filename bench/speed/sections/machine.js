import { cpus, loadavg, machine, type } from 'node:os'
import { scipy } from '../peers/scipy.js'
import { paragraphs } from '../report.js'

export function section({ folder }) {
  const peer = scipy ? `, SciPy ${scipy.version}` : ''
  const forcedKernel = process.env.OPENBLAS_CORETYPE
  return paragraphs(
    `${cpus()[0].model}, ${cpus().length} cores, ${type()} ${machine()}, load ${loadavg()[0].toFixed(1)}. Node ${process.versions.node}${peer}.`,
    !folder && 'The instances are generated, with seed 1.',
    forcedKernel && `OPENBLAS_CORETYPE is ${forcedKernel}, which may slow SciPy.`,
  )
}
