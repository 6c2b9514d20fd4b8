import { fileURLToPath } from 'node:url'
import { UPPER } from '../instances.js'
import { runProcess } from '../timing.js'

const SCRIPT = fileURLToPath(new URL('slsqp.py', import.meta.url))

/** The interpreter in PYTHON, or the one with the newest SciPy. Undefined when there is none. */
export const scipy = (process.env.PYTHON ? [process.env.PYTHON] : ['python3', '/usr/bin/python3'])
  .map((python) => ({
    python,
    version: runProcess(python, ['-c', 'import scipy; print(scipy.__version__)']).stdout?.trim(),
  }))
  .filter(({ version }) => version)
  .sort((a, b) => b.version.localeCompare(a.version, 'en', { numeric: true }))[0]

/** One `{ x, steps, seconds, firstSeconds }` for each start. */
export function runSlsqp(job) {
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1' }
  const input = JSON.stringify({ ...job, upper: UPPER })
  const { status, stdout, stderr } = runProcess(scipy.python, [SCRIPT], { env, input })
  if (status !== 0) throw new Error(`SciPy failed: ${stderr}`)
  return JSON.parse(stdout)
}
