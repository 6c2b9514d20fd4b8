// The test runner fails obscurely on the releases of Node that it does not support.
const [major, minor] = process.versions.node.split('.').map(Number)
if (major < 20 || major === 21 || minor < ({ 20: 19, 22: 12 }[major] ?? 0)) {
  console.error(
    `The tests need Node 20.19, or 22.12 or later, and this is ${process.version}. Majorant itself runs on any Node from 20.`,
  )
  process.exitCode = 1
}
