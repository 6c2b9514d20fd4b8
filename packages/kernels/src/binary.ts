import { BINARY } from './binary.generated.js'

const host = globalThis as unknown as {
  atob(text: string): string
  Buffer?: { from(text: string, encoding: 'base64'): Uint8Array }
}

/** The compiled module. The command's bundle reads it from a file instead. */
export function binary(): Uint8Array {
  if (host.Buffer) return host.Buffer.from(BINARY, 'base64')
  const text = host.atob(BINARY)
  const bytes = new Uint8Array(text.length)
  for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k)
  return bytes
}
