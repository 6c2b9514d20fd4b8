// Runs the bundled command on a small problem, and saves the bytecode that V8 has made by then.
import { writeFileSync } from 'node:fs'
import { bytecodeFile, launch } from './dist/launch.js'

const { main, script } = launch()
for (const command of ['solve', 'front']) await main(['node', 'majorant', command, 'warm-up.yaml'])
writeFileSync(bytecodeFile(), script.createCachedData())
