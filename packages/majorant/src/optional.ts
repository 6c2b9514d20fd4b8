import { InputError } from '@majorant/core'

/** Whether an import failed because the package itself is not there, and not for a fault inside it. */
export function isMissing(error: unknown, name: string): boolean {
  return (
    error instanceof Error && /cannot find|resolve/i.test(error.message) && error.message.split(/['"“”]/).includes(name)
  )
}

export function howToInstall(name: string): string {
  const tarball = `${name.replace('@', '').replace('/', '-')}-*.tgz`
  return `To add it, pack the packages in a checkout of Majorant and run npm install on the tarball ${tarball}.`
}

/** Imports a package that the user may have left out. `purpose` is what needs it, such as `--queue`. */
export async function importOptional<T>(name: string, purpose: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load()
  } catch (error) {
    if (!isMissing(error, name)) throw error
    throw new InputError(`${purpose} needs the package ${name}, which is not installed. ${howToInstall(name)}`)
  }
}
