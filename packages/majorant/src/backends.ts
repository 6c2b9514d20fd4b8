import { native } from '@majorant/backend-native'
import { type Backend, InputError } from '@majorant/core'
import { didYouMean } from '@majorant/core/internal'
import type { Executor } from '@majorant/front'
import { howToInstall, isMissing } from './optional.js'

export type BackendName = 'native' | 'osqp' | 'quadprog' | 'highs'

const BACKEND_NAMES: readonly BackendName[] = ['native', 'osqp', 'quadprog', 'highs']

/** The imports stand in a `try`, which tells a bundler that the packages may be missing. */
async function load(name: BackendName): Promise<Backend | undefined> {
  try {
    if (name === 'osqp') return (await import('@majorant/backend-osqp')).osqp()
    if (name === 'quadprog') return (await import('@majorant/backend-quadprog')).quadprog()
    return name === 'highs' ? (await import('@majorant/backend-highs')).highs() : native()
  } catch (error) {
    if (isMissing(error, `@majorant/backend-${name}`)) return undefined
    throw error
  }
}

export async function installedBackends(): Promise<Backend[]> {
  return (await Promise.all(BACKEND_NAMES.map(load))).filter((backend) => backend !== undefined)
}

/** A backend from its name. A value passes through. */
export async function backendOf(given: Backend | BackendName = 'native'): Promise<Backend> {
  if (typeof given !== 'string') return given
  if (!BACKEND_NAMES.includes(given)) {
    throw new InputError(
      `Unknown backend '${given}'.${didYouMean(given, BACKEND_NAMES)} The backends are ${BACKEND_NAMES.join(', ')}.`,
    )
  }
  const backend = await load(given)
  if (backend) return backend
  const installed = (await installedBackends()).map(({ name }) => name).join(', ')
  throw new InputError(
    `The ${given} backend is not installed. Installed: ${installed}. ${howToInstall(`@majorant/backend-${given}`)}`,
  )
}

/** The backend that the options name, which an executor among them must solve on too. */
export async function backendWith(options?: {
  backend?: Backend | BackendName
  executor?: Executor
}): Promise<Backend> {
  const backend = await backendOf(options?.backend)
  const elsewhere = options?.executor?.backend
  if (!options?.backend || !elsewhere || elsewhere === backend.name) return backend
  throw new InputError(
    `The backend is ${backend.name}, but the executor solves on ${elsewhere}. Give the executor that backend.`,
  )
}
