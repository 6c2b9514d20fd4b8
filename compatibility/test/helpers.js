import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll } from 'vitest'

const HOME = join(import.meta.dirname, '..')

export const RELEASES = readdirSync(HOME).filter((name) => /^\d/.test(name))

/** A scratch copy of a release's folder, from which today's packages can be imported. */
export function copyOf(release) {
  const copy = mkdtempSync(join(tmpdir(), 'majorant-release-'))
  afterAll(() => rmSync(copy, { recursive: true }))
  cpSync(join(HOME, release), copy, { recursive: true })
  symlinkSync(join(HOME, 'node_modules'), join(copy, 'node_modules'), 'junction')
  return copy
}

export const node = (args, cwd) => spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })

export const majorant = (args, cwd) => node([join(HOME, 'node_modules/majorant/dist/bin.js'), ...args], cwd)

/** What the compiler objects to, under `strict`. */
export function compile(args, cwd) {
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2023']
  const { status, stdout, stderr } = node([join(HOME, '../node_modules/typescript/bin/tsc'), ...args, ...options], cwd)
  return status === 0 ? '' : `${stdout}${stderr}` || `The compiler ended with ${status}.`
}
