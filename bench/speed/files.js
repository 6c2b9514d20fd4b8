import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const scratch = mkdtempSync(join(tmpdir(), 'majorant-bench-'))
process.on('exit', () => rmSync(scratch, { recursive: true }))

export const BIN = fileURLToPath(new URL('../../packages/majorant/dist/bin.cjs', import.meta.url))

export const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'))
export const scratchPath = (name) => join(scratch, name)

/** Writes text, or anything else as JSON, to a file that lasts as long as this process. */
export function scratchFile(name, content) {
  writeFileSync(scratchPath(name), typeof content === 'string' ? content : JSON.stringify(content))
  return scratchPath(name)
}
