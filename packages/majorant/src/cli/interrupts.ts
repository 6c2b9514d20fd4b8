/** The first Ctrl-C asks the run to stop and keep what it has. A second one ends the process as usual. */
export function interruptSignal(): { readonly aborted: boolean } {
  const signal = { aborted: false }
  // The listener stays after the first, or a second one that arrived during the same computation would be lost.
  const listener = (): void => {
    if (signal.aborted) {
      process.removeAllListeners('SIGINT')
      process.kill(process.pid, 'SIGINT')
    }
    signal.aborted = true
  }
  process.on('SIGINT', listener)
  return signal
}
