import type { Command } from 'commander'
import { positiveNumber, wholeNumber } from '../cli/arguments.js'

export interface SimulatorFlags {
  readonly simulator?: string
  readonly callSeconds?: number
  readonly batch?: number
  readonly journal?: string
  readonly queue?: string
  readonly workers?: number
}

const SIMULATOR = [
  '--simulator <command>',
  "a shell command that reads x as JSON and prints the file's outputs",
] as const

export function withSimulatorOptions(command: Command): Command {
  return command
    .option(...SIMULATOR)
    .option('--call-seconds <number>', 'end a call that takes longer; it counts as failed', positiveNumber)
    .option('--batch <count>', 'points to propose at a time (default: 8, or --workers if more)', wholeNumber(1))
    .option('--journal <file>', 'keep every call, so that the same command goes on where it stopped')
    .option('--queue <url>', 'send the work to the workers of a Redis queue, as redis://HOST:6379')
}

export function withWorkerOptions(command: Command): Command {
  return command
    .requiredOption('--queue <url>', 'the Redis queue, as redis://HOST:6379')
    .option(...SIMULATOR)
    .option('--workers <count>', 'calls or jobs to run at once (default: 1)', wholeNumber(1))
}
