// Times Majorant beside its peers. docs/performance.md has the method.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { wrongAnswers } from './speed/report.js'

const SECTIONS = [
  'machine',
  'plain',
  'default',
  'subproblem',
  'backends',
  'scaling',
  'large',
  'fronts',
  'pagmo',
  'workers',
  'startup',
]
const USAGE = `Usage: node bench/speed.js [PROBLEMS_FOLDER] [--only SECTION,...] [--seconds S] [--against FOLDER] [--update FILE.md]

  PROBLEMS_FOLDER  holds paper/, large/ and fronts/. Without it, instances are generated
  --only           some of: ${SECTIONS.join(', ')}
  --seconds        how long to repeat each measurement (default 2)
  --against        a built checkout of another version, which \`backends\` is then timed against
  --update         also replace the sections' tables in a Markdown file`

const { folder, names, seconds, against, update } = readArguments()
for (const name of names) {
  const { section } = await import(`./speed/sections/${name}.js`)
  const markdown = await section({ folder, seconds, against })
  console.log(`## ${name}\n\n${markdown}\n`)
  if (update) replaceBlock(update, name, markdown)
}
for (const line of wrongAnswers) console.error(`Wrong answer: ${line}`)
process.exitCode = wrongAnswers.length > 0 ? 1 : 0

function readArguments() {
  const text = { type: 'string' }
  try {
    const { values, positionals } = parseArgs({
      options: { only: text, seconds: text, against: text, update: text },
      allowPositionals: true,
    })
    const names = values.only?.split(',') ?? SECTIONS
    const seconds = Number(values.seconds ?? 2)
    const unknown = names.find((name) => !SECTIONS.includes(name))
    if (unknown !== undefined) throw new Error(`There is no section '${unknown}'.`)
    if (!(seconds >= 0 && Number.isFinite(seconds))) throw new Error('--seconds needs a number of at least 0.')
    if (values.against && !existsSync(join(values.against, 'packages/majorant/dist')))
      throw new Error(
        `--against needs a checkout where \`npm test\` has built the packages, and ${values.against} is not one.`,
      )
    const absent = values.update && names.find((name) => !blockOf(name).test(readFileSync(values.update, 'utf8')))
    if (absent) throw new Error(`${values.update} has no block from <!-- bench ${absent} --> to <!-- end -->.`)
    return { folder: positionals[0], names, seconds, against: values.against, update: values.update }
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`)
    process.exit(2)
  }
}

function blockOf(name) {
  return new RegExp(`(?<=<!-- bench ${name} -->)[^]*?(?=<!-- end -->)`)
}

function replaceBlock(file, name, markdown) {
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace(blockOf(name), () => `\n\n${markdown}\n\n`),
  )
}
