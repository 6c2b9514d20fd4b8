import * as Plot from '@observablehq/plot'

const [editor, error, status, bar, plot] = ['#problem', '#error', '#status', 'progress', '#plot'].map((selector) =>
  document.querySelector(selector),
)
let worker
let timer

function run() {
  worker?.terminate()
  worker = new Worker('worker.js', { type: 'module' })
  worker.onmessage = ({ data }) => (data.fault ? showFault(data) : showFront(data))
  worker.postMessage(editor.value)
}

function showFront({ points, fraction, message }) {
  error.textContent = ''
  status.textContent = message
  bar.value = fraction
  const [across, up] = Object.keys(points[0]?.objectives ?? {})
  const dots = Plot.dot(points, {
    x: ({ objectives }) => objectives[across],
    y: ({ objectives }) => objectives[up],
    fill: '#2563a8',
  })
  plot.replaceChildren(
    Plot.plot({ grid: true, inset: 10, marginLeft: 60, x: { label: across }, y: { label: up }, marks: [dots] }),
  )
}

/** Shows the line at fault, with a mark under the column. */
function showFault({ fault, place: { line, column } = {} }) {
  const excerpt = line ? `Line ${line}:\n${editor.value.split('\n')[line - 1]}\n${'^'.padStart(column)}\n` : ''
  error.textContent = excerpt + fault
  status.textContent = 'The problem has an error.'
}

editor.addEventListener('input', () => {
  clearTimeout(timer)
  timer = setTimeout(run, 300)
})
run()
