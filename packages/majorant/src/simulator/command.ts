import { InputError } from '@majorant/core'
import type { Simulator } from '@majorant/costly'

/** A simulator that runs a shell command for each point: the JSON of x goes in, and its last line is a JSON object. */
export function commandSimulator(command: string, { cwd = process.cwd() }: { readonly cwd?: string } = {}): Simulator {
  if (typeof command !== 'string' || command.trim() === '')
    throw new InputError("A simulator's command must be text, such as 'python3 beam.py'.")
  return async (x, signal) => (await import('./run-command.js')).runCommand(command, cwd, x, signal)
}
