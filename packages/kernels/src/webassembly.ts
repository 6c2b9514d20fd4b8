import { BINARY } from './binary.generated.js'

export interface Memory {
  readonly buffer: ArrayBuffer
  grow(pages: number): number
}

/** What is needed of the host. */
const host = globalThis as unknown as {
  atob(text: string): string
  Buffer?: { from(text: string, encoding: 'base64'): Uint8Array }
  WebAssembly: {
    Module: new (bytes: Uint8Array) => object
    Instance: new (module: object) => { exports: unknown }
  }
}

let compiled: object | undefined

/** A new instance of the module, or nothing where the host lacks WebAssembly SIMD or forbids it. */
export function instantiate<Exports>(): (Exports & { readonly memory: Memory }) | undefined {
  try {
    compiled ??= new host.WebAssembly.Module(decode(BINARY))
    return new host.WebAssembly.Instance(compiled).exports as Exports & { readonly memory: Memory }
  } catch {
    return undefined
  }
}

function decode(base64: string): Uint8Array {
  if (host.Buffer) return host.Buffer.from(base64, 'base64')
  const text = host.atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k)
  return bytes
}
