#!/usr/bin/env node
// The root package's command: the copy that prepare.js gathered, or in a checkout the one that was built.
import { existsSync } from 'node:fs'

const [built, gathered] = ['../packages', '../dist/node_modules'].map(
  (folder) => new URL(`${folder}/majorant/dist/bin.js`, import.meta.url),
)
await import(existsSync(built) || !existsSync(gathered) ? built : gathered)
