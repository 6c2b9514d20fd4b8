const write = process.stdout.write.bind(process.stdout)

// A reader that stops early, as head does, or a terminal that has closed must not keep the files from being written.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE' && error.code !== 'EIO') throw error
  })
}

/** Users' names must not move the cursor or change the terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, ' ')
}

export function print(...lines: string[]): void {
  write(`${harmless(lines.join('\n'))}\n`)
}

export function printJson(value: unknown): void {
  write(`${JSON.stringify(value)}\n`)
}

export function printNote(text: string): void {
  process.stderr.write(`${harmless(text)}\n`)
}

/** Draws a line over the one before, if standard error is a terminal. Empty text clears it. */
export function redrawLine(text: string): void {
  const { isTTY, columns } = process.stderr
  if (isTTY) process.stderr.write(`\r${text.slice(0, (columns || 80) - 1)}\x1b[K`)
}

export function printError(text: string): void {
  printNote(`error: ${text}`)
}

/** Sends whatever a user's module prints to standard error, so that standard output holds one JSON value. */
export function reserveOutput(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr)
}

export async function flushOutput(): Promise<void> {
  await new Promise((resolve) => write('', resolve))
  await new Promise((resolve) => process.stderr.write('', resolve))
}

export function exitWith(isSuccess: boolean): void {
  process.exitCode = isSuccess ? 0 : 1
}
