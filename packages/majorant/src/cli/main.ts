import { readFileSync } from 'node:fs'
import { CommanderError } from 'commander'
import { refuseMissingValues } from './arguments.js'
import { releaseModule } from './module-watch.js'
import { printError } from './output.js'
import { buildProgram } from './program.js'

const EXIT = { failure: 1, badInput: 2 }

function version(): string {
  return JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version
}

export async function main(argv: string[]): Promise<void> {
  try {
    const program = buildProgram(version())
    for (const command of program.commands) refuseMissingValues(command, argv)
    await program.parseAsync(argv)
  } catch (error) {
    // Errors are told apart by name, since a user's module brings its own copy of the library.
    const { name, message = String(error), stack } = (error ?? {}) as Partial<Error>
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput
    else {
      process.exitCode = name === 'InputError' ? EXIT.badInput : EXIT.failure
      printError(name === 'InputError' || name === 'EvaluationError' ? message : (stack ?? message))
    }
  }
  releaseModule()
}
