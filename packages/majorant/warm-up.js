// Runs the bundled command on small problems, and saves the bytecode that V8 has made by then.
import { writeFileSync } from 'node:fs'
import { bytecodeFile, launch } from './dist/launch.js'

const { main, script } = launch()
for (const command of ['solve', 'front']) await main(['node', 'majorant', command, 'warm-up/curve.yaml'])
await main(['node', 'majorant', 'front', 'warm-up/surface.yaml', '--points', '30', '--workers', '1', '--json'])
writeFileSync(bytecodeFile(), script.createCachedData())
