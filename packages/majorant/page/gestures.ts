import { element } from './dom.js'

export type Spot = readonly [x: number, y: number]

const LEAST_DRAG = 5

/** Wraps a plot so that a click and a drag reach their handlers, in the plot's own coordinates. */
export function interactive(
  plot: Element,
  onClick: (at: Spot) => void,
  onDrag: (from: Spot, to: Spot) => void,
): HTMLElement {
  const band = element('div', 'band')
  const frame = element('div', 'plot', plot, band)
  const spotOf = ({ clientX, clientY }: PointerEvent): Spot => {
    const { left, top } = frame.getBoundingClientRect()
    return [clientX - left, clientY - top]
  }
  let from: Spot | undefined
  frame.addEventListener('pointerdown', (event) => {
    from = spotOf(event)
    frame.setPointerCapture(event.pointerId)
  })
  frame.addEventListener('pointermove', (event) => {
    if (!from) return
    const [x, y] = spotOf(event)
    const box = {
      left: Math.min(x, from[0]),
      top: Math.min(y, from[1]),
      width: Math.abs(x - from[0]),
      height: Math.abs(y - from[1]),
    }
    for (const [side, pixels] of Object.entries(box)) band.style.setProperty(side, `${pixels}px`)
    band.style.display = 'block'
  })
  frame.addEventListener('pointerup', (event) => {
    const to = spotOf(event)
    if (from && Math.hypot(to[0] - from[0], to[1] - from[1]) >= LEAST_DRAG) onDrag(from, to)
    else onClick(to)
    from = undefined
  })
  return frame
}
