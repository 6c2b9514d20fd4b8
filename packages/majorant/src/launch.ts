import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { Script } from 'node:vm'

const BUNDLE = new URL('./command/main.js', import.meta.url)
export const CODE_CACHE: URL = new URL('./command/main.cache', import.meta.url)

/**
 * Loads the command from its bundle, with the bytecode that the build saved. Loading and compiling a hundred modules
 * would take longer than most solves. Another release of Node ignores the bytecode and compiles the text.
 */
export function launch(): { main(argv: string[]): Promise<void>; script: Script } {
  const cachedData = existsSync(CODE_CACHE) ? readFileSync(CODE_CACHE) : undefined
  const script = new Script(readFileSync(BUNDLE, 'latin1'), { filename: fileURLToPath(BUNDLE), cachedData })
  const { main } = script.runInThisContext()(createRequire(BUNDLE), (name: string) => import(name), BUNDLE.href)
  return { main, script }
}
