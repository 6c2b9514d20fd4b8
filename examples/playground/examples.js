import { readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join, posix } from 'node:path'

const FOLDER = join(import.meta.dirname, '..')
const FIRST = 'crane-girder.yaml'

/** The problem files under examples/ that need no simulator, each with the tables that it names. */
export function examples() {
  const paths = filesUnder('.')
  const read = (path) => readFileSync(join(FOLDER, path), 'utf8')
  return paths
    .filter((path) => path.endsWith('.yaml') && !/^outputs:/m.test(read(path)))
    .sort((a, b) => (b === FIRST) - (a === FIRST))
    .map((path) => {
      const text = read(path)
      const tables = paths
        .filter((table) => table.endsWith('.csv'))
        .map((table) => [posix.relative(dirname(path), table), table])
        .filter(([name]) => text.includes(name))
        .map(([name, table]) => [name, read(table)])
      return { path, name: /^name: (.*)/m.exec(text)?.[1] ?? path, files: [[basename(path), text], ...tables] }
    })
}

function filesUnder(folder) {
  return readdirSync(join(FOLDER, folder), { withFileTypes: true }).flatMap((entry) => {
    if (['node_modules', 'out', 'test'].includes(entry.name)) return []
    const path = posix.join(folder, entry.name)
    return entry.isDirectory() ? filesUnder(path) : path
  })
}
