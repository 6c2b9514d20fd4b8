import { element } from '../dom.js'

export type Spot = readonly [x: number, y: number]

/** Spots are pixels from the plot's top left corner. */
export interface Gestures {
  click(at: Spot): void
  drag?(from: Spot, to: Spot): void
  /** The lines to show beside the mouse. */
  hover?(at: Spot): string[] | undefined
}

const LEAST_DRAG = 5

export function interactive(plot: Element, gestures: Gestures): HTMLElement {
  const [band, tip] = [element('div', 'band'), element('div', 'tip')]
  const frame = element('div', 'plot', plot, band, tip)
  const spotOf = ({ clientX, clientY }: PointerEvent): Spot => {
    const { left, top } = frame.getBoundingClientRect()
    return [clientX - left, clientY - top]
  }
  let from: Spot | undefined
  const rest = (): void => {
    from = undefined
    band.hidden = tip.hidden = true
  }
  rest()
  frame.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return
    rest()
    from = spotOf(event)
    frame.setPointerCapture(event.pointerId)
  })
  frame.addEventListener('pointermove', (event) => {
    if (!from) showTip(tip, spotOf(event), frame, gestures.hover?.(spotOf(event)))
    else if (gestures.drag) showBand(band, from, spotOf(event))
  })
  frame.addEventListener('pointerup', (event) => {
    const [start, end] = [from, spotOf(event)]
    rest()
    if (!start) return
    if (gestures.drag && Math.hypot(end[0] - start[0], end[1] - start[1]) >= LEAST_DRAG) gestures.drag(start, end)
    else gestures.click(end)
  })
  // A finger that scrolls the page cancels its pointer.
  frame.addEventListener('pointercancel', rest)
  frame.addEventListener('pointerleave', rest)
  return frame
}

function showBand(band: HTMLElement, [x1, y1]: Spot, [x2, y2]: Spot): void {
  const box = { left: Math.min(x1, x2), top: Math.min(y1, y2), width: Math.abs(x2 - x1), height: Math.abs(y2 - y1) }
  for (const [side, pixels] of Object.entries(box)) band.style.setProperty(side, `${pixels}px`)
  band.hidden = false
}

function showTip(tip: HTMLElement, [x, y]: Spot, frame: HTMLElement, lines?: string[]): void {
  tip.hidden = !lines
  if (!lines) return
  tip.replaceChildren(...lines.map((line) => element('div', '', line)))
  const left = x < frame.clientWidth / 2 ? x + 14 : x - 14 - tip.offsetWidth
  tip.style.translate = `${Math.max(Math.min(left, frame.clientWidth - tip.offsetWidth), 0)}px ${y + 14}px`
}
