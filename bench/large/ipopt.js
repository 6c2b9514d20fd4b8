// Ipopt, through the script that comes with the folder of large problems. It reads the same problem files.
import { basename, dirname, join } from 'node:path'
import { runProcess } from '../speed/timing.js'

export const IPOPT_NEEDS = "it needs Debian's coinor-libipopt-dev, and Python with NumPy, SymPy and PyYAML"

export const hasIpopt = () =>
  runProcess('python3', ['-c', 'import ctypes, numpy, sympy, yaml; ctypes.CDLL("libipopt.so")']).status === 0

/** The script's report on a file called NAME-SIZE.yaml, or a `failure`. */
export function runIpopt(folder, file, ...flags) {
  const [, name, size] = basename(file).match(/^(.*)-(\d+)\.yaml$/)
  const script = join(folder, 'ipopt_peer.py')
  const { status, stdout, stderr, error } = runProcess('python3', [
    script,
    name,
    size,
    '--set',
    dirname(file),
    ...flags,
  ])
  return status === 0 ? JSON.parse(stdout) : { failure: error?.message ?? stderr.trim().split('\n').at(-1) }
}
