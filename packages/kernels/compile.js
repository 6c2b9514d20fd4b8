// Compiles assembly/ and src/portable/ into a module that holds their bytes, so that loading needs no file or network.
import { readFile, writeFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import asc from 'assemblyscript/asc'
import binaryen from 'assemblyscript/binaryen'

const FLAGS = '--enable simd -O3 --runtime minimal --exportRuntime --noAssert --uncheckedBehavior always --use abort='
/**
 * 8 MB, so that a small problem never grows the memory. That would detach its buffer, and from then on V8 checks for that
 * at each access to any typed array in the process, which halves the speed of their loops. Much more would set off a
 * collection of the whole heap.
 */
const MEMORY = '--initialMemory 128'

/** AssemblyScript lacks three things that the portable source uses: type imports, `.js` endings and destructuring. */
function asAssemblyScript(source) {
  return source
    .replace(/^(import [^']+|export (\*|{[^}]+}) from )'[^']+'/gm, (line) =>
      line.replace(/\btype /g, '').replace(".js'", "'"),
    )
    .replace(
      /const \{([\w\s,]+)\} =\s+([\w.]+)/g,
      (_, names, owner) => `const ${names.match(/\w+/g).map((name) => `${name} = ${owner}.${name}`)}`,
    )
}

/** Inlined for every field of every class, the collector's visitor would be a fifth of the module, and slow to load. */
const withOneVisitor = {
  afterCompile(module) {
    binaryen.setPassArgument('no-inline', '~lib/rt/tcms/__visit')
    module.runPasses(['no-inline'])
  },
}

let binary
const { error, stderr } = await asc.main(
  ['assembly/index.ts', ...`${FLAGS} ${MEMORY}`.split(' '), '--outFile', 'kernels.wasm', ...process.argv.slice(2)],
  {
    async readFile(name, folder) {
      const path = resolve(folder, name)
      if (path === resolve('src/portable/platform.ts')) return "export * from '../../assembly/platform'"
      return readFile(path, 'utf8').then(asAssemblyScript, () => null)
    },
    transforms: [withOneVisitor],
    writeFile(_, contents) {
      binary = contents
    },
  },
)
if (error) throw new Error(`The kernels did not compile.\n${stderr}`)
await writeFile(
  'src/binary.generated.ts',
  `export const BINARY: string = '${Buffer.from(binary).toString('base64')}'\n`,
)
