import { binary } from './binary.js'

export interface Memory {
  readonly buffer: ArrayBuffer
  grow(pages: number): number
}

/** What is needed of the host. */
const host = globalThis as unknown as {
  WebAssembly: {
    Module: new (bytes: Uint8Array) => object
    Instance: new (module: object) => { exports: unknown }
  }
}

let compiled: object | undefined

/** A new instance of the module, or nothing where the host lacks WebAssembly SIMD or forbids it. */
export function instantiate<Exports>(): (Exports & { readonly memory: Memory }) | undefined {
  try {
    compiled ??= new host.WebAssembly.Module(binary())
    return new host.WebAssembly.Instance(compiled).exports as Exports & { readonly memory: Memory }
  } catch {
    return undefined
  }
}
