import { existsSync, readFileSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { Script } from 'node:vm'

const BUNDLE = new URL('./command/main.js', import.meta.url)

/**
 * Where the bytecode that this very binary made is kept. V8 accepts bytecode from other builds of Node and then
 * crashes on it, so its own check is not enough.
 */
export function bytecodeFile(): URL {
  const { size, mtimeMs } = statSync(process.execPath, { throwIfNoEntry: false }) ?? {}
  const binary = [process.version, process.platform, process.arch, size, mtimeMs].join('-')
  return new URL(`./main.${binary}.cache`, BUNDLE)
}

/**
 * Loads the command from its bundle, with the bytecode that the build saved if the same Node is running. Loading and
 * compiling a hundred modules would take longer than most solves.
 */
export function launch(): { main(argv: string[]): Promise<void>; script: Script } {
  const bytecode = bytecodeFile()
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined
  const script = new Script(readFileSync(BUNDLE, 'latin1'), { filename: fileURLToPath(BUNDLE), cachedData })
  const { main } = script.runInThisContext()(createRequire(BUNDLE), (name: string) => import(name), BUNDLE.href)
  return { main, script }
}
