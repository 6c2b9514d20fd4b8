#!/usr/bin/env node
// The command runs from a bundle, since loading a hundred modules would take longer than most solves.
await import(new URL('./command/main.js', import.meta.url).href)

export {}
