// Runs every sample in the manual, in a copy of examples/ so that the files they write land elsewhere.
import { spawnSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, delimiter, dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { loadProblem } from 'majorant'
import { marked } from 'marked'
import { afterAll, describe, expect, test } from 'vitest'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
  ...readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}/README.md`),
].filter((page) => page.endsWith('.md'))

const scratch = mkdtempSync(join(tmpdir(), 'majorant-docs-'))
afterAll(() => rmSync(scratch, { recursive: true }))
const command = `#!/bin/sh\nexec "${process.execPath}" "${ROOT}packages/majorant/dist/bin.js" "$@"\n`
writeFileSync(join(scratch, 'majorant'), command, { mode: 0o755 })

describe.each(pages)('%s', (page) => {
  const isThere = existsSync(join(ROOT, page))
  const tokens = []
  if (isThere)
    marked.walkTokens(marked.lexer(readFileSync(join(ROOT, page), 'utf8')), (token) => void tokens.push(token))
  const blocks = (language) =>
    tokens.filter(({ type, lang }) => type === 'code' && lang === language).map(({ text }) => text)
  const top = copyOfExamples(page)

  test('is there, with links that lead somewhere and samples of known kinds', () => {
    expect(isThere).toBe(true)
    const links = tokens.map(({ href }) => href).filter((href) => href && !/^[a-z]+:/.test(href))
    expect(links.filter((href) => !leadsSomewhere(href, join(ROOT, page)))).toEqual([])
    const languages = tokens.filter(({ type }) => type === 'code').map(({ lang }) => lang)
    expect(
      languages.filter((lang) => !['js', 'ts', 'yaml', 'sh', 'text', 'json', 'csv', 'mermaid'].includes(lang)),
    ).toEqual([])
    for (const text of blocks('json')) JSON.parse(text)
  })

  for (const [k, text] of blocks('yaml').entries()) {
    test(`problem file ${k + 1} loads`, async () => {
      const file = join(top, 'examples', `sample-${k + 1}.yaml`)
      writeFileSync(file, text)
      expect(await loadProblem(file)).toHaveProperty('objectives')
    })
  }

  for (const [k, text] of blocks('js').entries()) {
    test(`program ${k + 1} runs`, () => {
      const file = join(top, 'examples', `sample-${k + 1}.mjs`)
      writeFileSync(file, text)
      expectExit(0, process.execPath, [file], dirname(file))
    })
  }

  for (const [k, text] of blocks('ts').entries()) {
    test(`TypeScript program ${k + 1} compiles strictly and runs`, () => {
      const [folder, name] = [join(top, 'examples'), `typed-${k + 1}`]
      writeFileSync(join(folder, `${name}.mts`), text)
      const options = ['--strict', '--module', 'nodenext', '--target', 'es2023']
      expectExit(0, join(ROOT, 'node_modules/.bin/tsc'), [`${name}.mts`, ...options], folder)
      expectExit(0, process.execPath, [`${name}.mjs`], folder)
    })
  }

  const lines = blocks('sh').flatMap((text) => text.replaceAll('\\\n', '').split('\n'))
  for (const line of lines.filter((text) => text.startsWith('majorant '))) {
    test(line, () => expectExit(Number(/# exits with (\d)/.exec(line)?.[1] ?? 0), 'sh', ['-c', line], top))
  }
})

/** A link's file must exist, and so must the heading that it names. */
function leadsSomewhere(href, from) {
  const [path, anchor] = href.split('#')
  const file = path ? join(dirname(from), path) : from
  if (!existsSync(file) || anchor === undefined) return existsSync(file)
  const headings = marked.lexer(readFileSync(file, 'utf8')).filter(({ type }) => type === 'heading')
  return headings.some(
    ({ text }) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, '')
        .replaceAll(' ', '-') === anchor,
  )
}

function copyOfExamples(page) {
  const top = join(scratch, page.replaceAll('/', '-'))
  mkdirSync(top)
  cpSync(join(ROOT, 'examples'), join(top, 'examples'), {
    recursive: true,
    filter: (path) => basename(path) !== 'node_modules',
  })
  symlinkSync(join(ROOT, 'examples', 'node_modules'), join(top, 'examples', 'node_modules'))
  return top
}

function expectExit(expected, program, args, cwd) {
  const env = { ...process.env, PATH: scratch + delimiter + process.env.PATH }
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8', timeout: 55_000 })
  expect(status, `${stdout.slice(-1000)}${stderr}`).toBe(expected)
}
