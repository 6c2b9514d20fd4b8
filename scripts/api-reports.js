// Checks that api/ describes every entry point of the built packages. With --update, rewrites it.
import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor'
import { entryPoints, packages, ROOT } from './workspace.js'

const REPORTS = join(ROOT, 'api')
const FRESH = join(ROOT, 'out', 'api')
const isUpdate = process.argv.includes('--update')

if (isUpdate) rmSync(REPORTS, { recursive: true, force: true })
mkdirSync(REPORTS, { recursive: true })
const orphans = new Set(readdirSync(REPORTS))
const faults = []
for (const manifest of packages) {
  for (const { specifier, types } of entryPoints(manifest)) {
    const report = `${specifier.replace('@majorant/', '').replaceAll('/', '-')}.api.md`
    orphans.delete(report)
    const { errorCount, apiReportChanged } = extract(manifest.folder, join(manifest.folder, types), report)
    if (errorCount > 0) faults.push(`${specifier} has the errors above.`)
    else if (apiReportChanged && !isUpdate)
      faults.push(`${specifier} has changed: compare api/${report} with out/api/${report}.`)
  }
}
for (const report of orphans) faults.push(`api/${report} describes an entry point that is gone.`)

if (faults.length > 0) {
  console.error(
    `${faults.join('\n')}\nIf every program written against the last release still works, run: npm run api:update`,
  )
  process.exitCode = 1
} else console.log('The API reports are up to date.')

function extract(folder, declarations, reportFileName) {
  const compilerOptions = { target: 'ES2023', module: 'NodeNext', strict: true, skipLibCheck: true, types: [] }
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(folder, 'package.json'),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: declarations,
      compiler: { overrideTsconfig: { compilerOptions, files: [declarations] } },
      apiReport: {
        enabled: true,
        reportFileName,
        reportFolder: REPORTS,
        reportTempFolder: FRESH,
        includeForgottenExports: true,
      },
      newlineKind: 'lf',
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  })
  return Extractor.invoke(config, {
    localBuild: isUpdate,
    messageCallback(message) {
      message.handled = message.logLevel !== 'error'
    },
  })
}
