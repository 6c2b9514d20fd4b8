import { InputError, type Place } from '@majorant/core'

/** Whatever a module threw as it loaded, with the place in the module if that can be found. */
export async function importFault(error: unknown, file: string, url: string): Promise<InputError> {
  if (!(error instanceof Error)) {
    const reason = `The module failed to load: it threw ${(await import('node:util')).inspect(error)}.`
    return new InputError(reason, { file })
  }
  const after = error.stack?.split(url)[1] ?? ''
  const place = placeIn(after) ?? (error instanceof SyntaxError ? await placeOfSyntaxError(file) : undefined)
  const isElsewhere = !place && error instanceof SyntaxError
  const reason = `${isElsewhere ? 'A module that it imports' : 'The module'} failed to load: ${error.message.split('\n')[0]}`
  return new InputError(reason, { file, ...place })
}

/** Node writes `:line:column` after a file's name, or `:line`, then the source and a row of carets. */
function placeIn(text: string): Place | undefined {
  const [, line, column, indent] = /^:(\d+)(?::(\d+)|\r?\n.*\r?\n([ \t]*))/.exec(text) ?? []
  return line ? { line: Number(line), column: column ? Number(column) : indent.length + 1 } : undefined
}

/** A failed import does not say where its syntax error is, but `node --check`, which runs nothing, does. */
async function placeOfSyntaxError(file: string): Promise<Place | undefined> {
  const { spawnSync } = await import('node:child_process')
  const { stderr } = spawnSync(process.execPath, ['--check', '--', file], { encoding: 'utf8' })
  return placeIn(/:\d+\r?\n.*/s.exec(stderr ?? '')?.[0] ?? '')
}
