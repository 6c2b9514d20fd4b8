import { readFileSync } from 'node:fs'

const { a } = JSON.parse(readFileSync(0, 'utf8'))
console.log(JSON.stringify({ loss: (a - 0.3) ** 2 }))
