import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const packages = fileURLToPath(new URL('packages', import.meta.url))

export default defineConfig({
  // Tests read sibling packages from source. Kernels come built, since their WebAssembly is compiled.
  resolve: {
    alias: [
      { find: '@majorant/core/testing', replacement: `${packages}/core/src/testing/index.ts` },
      { find: /^@majorant\/([a-z]+)\/(node|plugin|internal)$/, replacement: `${packages}/$1/src/$2.ts` },
      { find: /^@majorant\/(?!kernels)([a-z-]+)$/, replacement: `${packages}/$1/src/index.ts` },
    ],
  },
  test: { include: ['**/test/**/*.test.{ts,js}'], testTimeout: 60_000 },
})
