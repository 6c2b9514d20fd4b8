import { compare, loadProblem } from 'majorant'

const results = await compare(await loadProblem('disc.yaml'))
console.log(results.map(({ status }) => status).join(' '))
