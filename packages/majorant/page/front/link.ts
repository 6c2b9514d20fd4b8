// The page's address holds what the reader has set, so that a reload, a bookmark or a link opens it as it was left.
import type { FrontData } from '../../src/report/data.js'
import type { FrontState, SavedView } from './state.js'

/** Browsers limit how often an address may change. */
const PAUSE_MS = 300

/** Tells this report from one that was written over it, to which the saved view does not apply. */
function stampOf({ seconds, designs, preferences }: FrontData): string {
  return JSON.stringify([seconds, designs.length, designs[0]?.objectives, preferences])
}

export function viewInAddress(data: FrontData): SavedView | undefined {
  try {
    const { stamp, view } = JSON.parse(decodeURIComponent(location.hash.slice(1)))
    return stamp === stampOf(data) ? view : undefined
  } catch {
    return undefined
  }
}

export function keepInAddress(state: FrontState): void {
  const fragment = (): string => encodeURIComponent(JSON.stringify({ stamp: stampOf(state.data), view: state.view }))
  let shown = fragment()
  let timer: number | undefined
  const write = (): void => {
    if (fragment() === shown) return
    shown = fragment()
    history.replaceState(null, '', `#${shown}`)
  }
  state.views.onUpdate(() => {
    clearTimeout(timer)
    timer = window.setTimeout(write, PAUSE_MS)
  })
  addEventListener('hashchange', () => location.reload())
}
