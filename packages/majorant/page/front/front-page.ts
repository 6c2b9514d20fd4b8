import { type FrontData, OPTIMALITY } from '../../src/report/data.js'
import { duration } from '../../src/report/figures.js'
import { element, heading } from '../dom.js'
import { alongCard } from './along.js'
import { callsCard } from './calls.js'
import { chooseCard } from './choose.js'
import { constraintsCard } from './constraints.js'
import { cubeCard } from './cube.js'
import { tableCard } from './design-table.js'
import { designCard } from './details.js'
import { pairsCard } from './pairs.js'
import { parallelCard } from './parallel.js'
import { axisMenus, scatterCard } from './scatter.js'
import { FrontState, type SavedView } from './state.js'

/** Fills `parent` with the report of a front. Given what an `earlier` call returned, it keeps the reader's settings. */
export function showFront(
  parent: HTMLElement,
  data: FrontData,
  earlier?: FrontState,
  saved?: SavedView,
): FrontState | undefined {
  const top = heading(data.title, data.status, [`${data.message} ${OPTIMALITY[data.optimality]}`, ...data.warnings])
  if (data.designs.length === 0) {
    parent.replaceChildren(element('div', 'report', top))
    return earlier
  }
  const state = new FrontState(data, earlier, saved)
  const axes = axisMenus(state)
  const along = state.controls.menu('Along', state.objectives, state.objectives[0])
  state.views.show(
    parent,
    top,
    element('div', 'decision', scatterCard(state, axes), chooseCard(state), designCard(state)),
    data.objectives.length > 2 &&
      element('div', 'overview', parallelCard(state, axes), pairsCard(state, axes), cubeCard(state, axes)),
    data.calls?.length ? callsCard(state, data.calls) : null,
    alongCard(state, along),
    constraintsCard(state, along),
    tableCard(state),
    data.backend &&
      element(
        'footer',
        '',
        `Computed by Majorant in ${duration(data.seconds)}, on the ${data.backend} backend with seed ${data.seed}.`,
      ),
  )
  return state
}
