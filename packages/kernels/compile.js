// Compiles the kernels into a module that holds their bytes, so that loading them needs no file or network.
import { writeFile } from 'node:fs/promises'
import asc from 'assemblyscript/asc'

let binary
const flags = [
  '--enable',
  'simd',
  '-O3',
  '--runtime',
  'stub',
  '--noAssert',
  '--importMemory',
  '--outFile',
  'kernels.wasm',
]
const { error, stderr } = await asc.main(['assembly/kernels.ts', ...flags], {
  writeFile(_, contents) {
    binary = contents
  },
})
if (error) throw new Error(`The kernels did not compile.\n${stderr}`)
await writeFile(
  'src/binary.generated.ts',
  `export const BINARY: string = '${Buffer.from(binary).toString('base64')}'\n`,
)
