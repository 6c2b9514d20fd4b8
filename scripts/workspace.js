import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('..', import.meta.url))

export const readManifest = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))

/** The published packages: each one's manifest, with its folder. */
export const packages = readdirSync(join(ROOT, 'packages'))
  .map((name) => join(ROOT, 'packages', name))
  .map((folder) => ({ ...readManifest(folder), folder }))

/** A package's public entry points: what users import, and the declaration file behind it. */
export function entryPoints({ name, exports }) {
  return Object.entries(exports)
    .map(([subpath, target]) => ({ specifier: name + subpath.slice(1), types: target.types ?? target.default?.types }))
    .filter(({ specifier, types }) => types && !specifier.endsWith('/internal'))
}

/** Runs a program and gives its output. A failure throws, with all that the program printed. */
export function run(program, args, cwd = ROOT) {
  // On Windows, npm and npx are scripts that only a shell can start.
  const shell = process.platform === 'win32'
  try {
    return execFileSync(program, shell ? args.map((arg) => `"${arg}"`) : args, {
      cwd,
      shell,
      encoding: 'utf8',
      stdio: 'pipe',
    })
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`)
  }
}

export const pnpm = (...args) => run('npx', ['-y', readManifest(ROOT).packageManager, ...args])

export function npmInstall(folder, specs) {
  run('npm', ['install', '--prefix', folder, '--no-audit', '--no-fund', '--prefer-offline', ...specs], folder)
}

/** Packs the built packages into a folder, and gives each tarball's path by package name. */
export function pack(destination) {
  pnpm('--filter', './packages/*', 'pack', '--pack-destination', destination)
  const path = ({ name, version }) => join(destination, `${name.replace('@', '').replace('/', '-')}-${version}.tgz`)
  return Object.fromEntries(packages.map((manifest) => [manifest.name, path(manifest)]))
}
