/**
 * Runs in the page. Lists the pieces of text that overlap another or leave their card, numbers that break across
 * lines, text too small to read, and a page that is wider than its window.
 */
export function layoutFaults() {
  const faults = []
  const { scrollWidth, clientWidth } = document.documentElement
  if (scrollWidth > clientWidth) faults.push(`The page is ${scrollWidth} wide, in a window of ${clientWidth}.`)

  const meet = (a, b) => ({
    left: Math.max(a.left, b.left),
    right: Math.min(a.right, b.right),
    top: Math.max(a.top, b.top),
    bottom: Math.min(a.bottom, b.bottom),
  })
  const hasArea = ({ left, right, top, bottom }) => right - left > 1 && bottom - top > 1
  const visiblePart = (box, node) => {
    if (node === document.body) return box
    const isClipping = getComputedStyle(node).overflowX !== 'visible'
    return visiblePart(isClipping ? meet(box, node.getBoundingClientRect()) : box, node.parentElement)
  }
  const boxesOf = (node, from, to) => {
    const range = new Range()
    range.setStart(node, from)
    range.setEnd(node, to)
    return [...range.getClientRects()].filter(hasArea)
  }

  const pieces = []
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT)
  while (walker.nextNode()) {
    const node = walker.currentNode
    const { data: text, parentElement: parent } = node
    if (!text.trim() || !parent.checkVisibility() || parent.closest('.cm-editor')) continue
    if (Number.parseFloat(getComputedStyle(parent).fontSize) < 12) faults.push(`"${text}" is too small.`)
    for (const { 0: number, index } of text.matchAll(/(?<![\w[])-?\d[\d.]*(e-?\d+)?\b/g)) {
      if (boxesOf(node, index, index + number.length).length > 1) faults.push(`${number} breaks across lines.`)
    }
    const card = parent.closest('.card')?.getBoundingClientRect()
    for (const whole of boxesOf(node, 0, text.length)) {
      const box = visiblePart(whole, parent)
      if (!hasArea(box)) continue
      if (card && (box.left < card.left || box.right > card.right)) faults.push(`"${text}" leaves its card.`)
      pieces.push({ text, node, box })
    }
  }
  for (const [k, { text, node, box }] of pieces.entries()) {
    const other = pieces.slice(0, k).find((piece) => piece.node !== node && hasArea(meet(piece.box, box)))
    if (other) faults.push(`"${text}" overlaps "${other.text}".`)
  }
  return faults
}
