#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8'
import { launch } from './launch.js'

const { main } = launch()
// Most runs are over within a second, and on a small machine V8's eager optimising then costs more than it saves.
// Only Node 20's V8 has this flag.
if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=700000')
main(process.argv)
