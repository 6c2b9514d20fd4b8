import { type Child, element, present } from './dom.js'

/** The parts of a page that are drawn again when their width, or something that they show, changes. */
export class Views {
  private readonly updates: (() => void)[] = []

  /** `inputs` lists what the drawing depends on. They are compared by identity. */
  add(className: string, inputs: () => unknown[], draw: (width: number) => Child[]): HTMLElement {
    const frame = element('div', className)
    let drawn: unknown[] = []
    this.onUpdate(() => {
      const width = frame.clientWidth
      const now = [width, ...inputs()]
      if (width === 0 || (now.length === drawn.length && now.every((input, k) => input === drawn[k]))) return
      drawn = now
      keepingFocus(frame, () => frame.replaceChildren(...present(draw(width))))
    })
    return frame
  }

  onUpdate(update: () => void): void {
    this.updates.push(update)
  }

  update(): void {
    for (const update of this.updates) update()
  }

  /** Replaces what `parent` holds, and keeps it drawn to the width that it has. */
  show(parent: HTMLElement, ...children: Child[]): void {
    const report = element('div', 'report', ...children)
    parent.replaceChildren(report)
    this.update()
    // Drawing changes the height, which an observer may not do in its own frame.
    new ResizeObserver(() => requestAnimationFrame(() => this.update())).observe(report)
  }
}

/** Gives the focus to the button that takes the place of the one that had it. */
function keepingFocus(frame: HTMLElement, redraw: () => void): void {
  const buttons = (): HTMLElement[] => [...frame.querySelectorAll('button')]
  const place = buttons().indexOf(document.activeElement as HTMLElement)
  redraw()
  if (place >= 0) buttons()[place]?.focus({ preventScroll: true })
}
