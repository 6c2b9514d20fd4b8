import type { FrontData, RunsData } from '../src/report/data.js'
import { showFront } from './front/front-page.js'
import { keepInAddress, viewInAddress } from './front/link.js'
import { showRuns } from './runs-page.js'

const data: FrontData | RunsData = JSON.parse(document.querySelector('#data')?.textContent ?? '')
const main = document.querySelector('main') as HTMLElement
document.title = data.title
if (data.kind === 'front') {
  const state = showFront(main, data, undefined, viewInAddress(data))
  if (state) keepInAddress(state)
} else showRuns(main, data)
