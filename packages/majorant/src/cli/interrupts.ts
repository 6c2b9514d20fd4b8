/**
 * For each signal, how many seconds after the first a second one ends the process. `timeout` sends its SIGTERM twice
 * at once, and a closing terminal its SIGHUP, with nobody left to be impatient.
 */
const PATIENCE = { SIGINT: 0, SIGBREAK: 0, SIGTERM: 1, SIGHUP: Infinity }

/** The first Ctrl-C, `kill` or hang-up asks the run to stop and keep what it has. A second one ends the process. */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController()
  let first: number | undefined
  for (const [name, patience] of Object.entries(PATIENCE)) {
    // The listener stays after the first, or a second one that arrived during the same computation would be lost.
    process.on(name, () => {
      if (first !== undefined && process.uptime() - first >= patience) {
        process.removeAllListeners(name)
        process.kill(process.pid, name === 'SIGBREAK' ? 'SIGINT' : name)
      }
      first ??= process.uptime()
      controller.abort()
    })
  }
  return controller.signal
}
