// One call of a command, both from a launcher and, where there is no folder for its pipes, as a child of this process.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'

const cwd = mkdtempSync(join(tmpdir(), 'majorant-call-'))
afterAll(() => rmSync(cwd, { recursive: true }))

describe.skipIf(process.platform === 'win32').each([
  ['with a folder for pipes', tmpdir()],
  ['without one', join(cwd, 'missing')],
])('%s', (_, folder) => {
  const call = async (command, x = {}) =>
    (await import('../src/simulator/run-command.js')).runCommand(command, cwd, x, new AbortController().signal)
  beforeAll(() => {
    vi.resetModules()
    vi.stubEnv('TMPDIR', folder)
    return () => vi.unstubAllEnvs()
  })

  test('the point arrives as it is, whatever its labels and length', async () => {
    const x = { '$(echo a) `b` \\ \' "é\nEND\n': 1, w: Array.from({ length: 20_000 }, (_, k) => k / 7) }
    expect(await call('cat', x)).toEqual(x)
  })

  test('each call has its own shell, and the environment of the moment', async () => {
    const command = 'echo "{\\"shell\\": $$, \\"parent\\": $PPID, \\"mesh\\": $MESH}"'
    vi.stubEnv('MESH', '1')
    const [first, second] = [await call(command), await call(command)]
    vi.stubEnv('MESH', '2')
    expect([first.mesh, second.mesh, (await call(command)).mesh]).toEqual([1, 1, 2])
    expect(second.shell).not.toBe(first.shell)
    expect(second.parent).toBe(first.parent)
    expect(first.parent !== process.pid).toBe(process.platform === 'linux' && !folder.endsWith('missing'))
  })

  test("a child's late output belongs to its own call", async () => {
    const command = 'read -r x; { while kill -0 $$ 2>/dev/null; do :; done; echo "$x"; } &'
    expect([await call(command, { a: 1 }), await call(command, { a: 2 })]).toEqual([{ a: 1 }, { a: 2 }])
  })

  test('a child that keeps the output open does not hold up the call', async () => {
    expect(await call('cat; sleep 600 &', { a: 1 })).toEqual({ a: 1 })
  })

  test('a crash is named, and the next call works', async () => {
    const command = 'read -r x; case $x in *1*) kill -s KILL $$ ;; *2*) kill -s KILL 0 ;; esac; echo "$x"'
    await expect(call(command, { a: 1 })).rejects.toThrow(/SIGKILL/)
    await expect(call(command, { a: 2 })).rejects.toThrow(/SIGKILL/)
    expect(await call(command, { a: 3 })).toEqual({ a: 3 })
  })

  test('a command may signal its own group', async () => {
    expect(await call("trap '' TERM; kill 0; cat", { a: 1 })).toEqual({ a: 1 })
  })

  test('a call that is given up as it starts is killed', async () => {
    const controller = new AbortController()
    const { runCommand } = await import('../src/simulator/run-command.js')
    const ended = runCommand('sleep 600', cwd, {}, controller.signal)
    controller.abort()
    await expect(ended).rejects.toThrow(/was killed/)
  })
})
