import { backends } from '../../backends.js'
import { paperInstances } from '../instances.js'
import { milliseconds, table } from '../report.js'
import { ourRuns } from '../runs.js'

export async function section({ folder, seconds }) {
  const rows = []
  for (const instance of paperInstances(folder)) {
    for (const plain of [false, true]) {
      const row = [instance.name, plain ? '`plain`' : 'default']
      for (const backend of backends) {
        row.push(milliseconds((await ourRuns(instance, { plain, backend }, seconds / 2)).seconds))
      }
      rows.push(row)
    }
  }
  return table(['Instance', 'Options', ...backends.map(({ name }) => name)], rows)
}
