import { button, download } from '../../packages/majorant/page/dom.ts'
import { showFront } from '../../packages/majorant/page/front/front-page.ts'
import { showRuns } from '../../packages/majorant/page/runs-page.ts'
import { Editor } from './editor.js'
import { Project, recall, remember } from './project.js'
import { Solver } from './solver.js'

const TYPING_PAUSE = 350
const byId = (id) => document.getElementById(id)

// The bundler fills in EXAMPLES_JSON: see settings.js.
const projects = JSON.parse(EXAMPLES_JSON).map((example) => new Project(example))
const solver = new Solver(showReply)
const editor = new Editor(byId('editor'), (text) => {
  project.write(openName, text)
  runSoon(TYPING_PAUSE)
})
let project
let openName
let fault
let frontState
let timer

function openProject(next) {
  project = next
  frontState = undefined
  remember('example', project.example.path)
  byId('examples').selectedIndex = projects.indexOf(project)
  openChanged(project.problemName)
}

function openChanged(name) {
  fault = undefined
  openFile(name)
  runSoon(0)
}

function openFile(name) {
  openName = name
  const contents = project.files.get(name)
  editor.open(name, typeof contents === 'string' ? contents : undefined)
  const tabs = [...project.files.keys()].map((other) =>
    Object.assign(
      button(other, () => openFile(other)),
      { ariaPressed: other === name },
    ),
  )
  const remove = () => {
    project.remove(name)
    openChanged(project.problemName)
  }
  byId('files').replaceChildren(...tabs, ...(name === project.problemName ? [] : [button('Remove', remove, 'chip')]))
  showFault()
}

function runSoon(delay) {
  stop()
  byId('restore').disabled = !project.isChanged
  byId('answer').classList.add('stale')
  showProgress('Working…', 0)
  const request = { file: project.problemName, files: project.files, points: byId('points').valueAsNumber || undefined }
  timer = setTimeout(() => solver.run(request), delay)
}

function stop() {
  clearTimeout(timer)
  solver.stop()
}

function showReply(reply) {
  const { report, fraction } = reply
  fault = reply.fault
  showFault()
  if (fault) return showProgress('The problem has an error.')
  byId('answer').classList.remove('stale')
  if (report.kind === 'front') frontState = showFront(byId('answer'), report, frontState)
  else showRuns(byId('answer'), report)
  if (fraction < 1) showProgress('Working…', fraction)
  else showProgress('Done.')
}

function showFault() {
  byId('error').hidden = !fault
  byId('error').textContent = fault?.message
  editor.mark(fault?.place.file === openName ? fault : undefined)
}

/** Without a fraction, nothing is running. */
function showProgress(text, fraction) {
  byId('status').textContent = text
  byId('stop').disabled = fraction === undefined
  Object.assign(document.querySelector('progress'), { hidden: fraction === undefined, value: fraction ?? 0 })
}

async function addFiles(files) {
  const names = await Promise.all([...files].map((file) => project.add(file)))
  if (names.length > 0) openChanged(project.problemName)
}

byId('examples').append(...projects.map(({ example }) => new Option(example.name)))
byId('examples').addEventListener('change', ({ target }) => openProject(projects[target.selectedIndex]))
byId('restore').addEventListener('click', () => {
  if (!confirm('Drop your changes to this example?')) return
  project.restore()
  openProject(project)
})
byId('add').addEventListener('click', () => byId('upload').click())
byId('upload').addEventListener('change', async ({ target }) => {
  await addFiles(target.files)
  target.value = ''
})
byId('save').addEventListener('click', () =>
  download(openName, project.files.get(openName), 'application/octet-stream'),
)
byId('points').addEventListener('change', () => runSoon(0))
byId('stop').addEventListener('click', () => {
  stop()
  showProgress('Stopped.')
})
addEventListener('dragover', (event) => event.dataTransfer.types.includes('Files') && event.preventDefault())
// In the capture phase, or the editor would paste the file's text.
addEventListener(
  'drop',
  (event) => {
    if (event.dataTransfer.files.length === 0) return
    event.preventDefault()
    event.stopPropagation()
    addFiles(event.dataTransfer.files)
  },
  true,
)
openProject(projects.find(({ example }) => example.path === recall('example')) ?? projects[0])
