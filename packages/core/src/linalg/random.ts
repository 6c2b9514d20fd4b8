/** A seeded stream of numbers in [0, 1), the same on every machine: a Weyl sequence through a 32-bit mixer. */
export function seededRandom(seed: number): () => number {
  let state = mix(mix(Math.floor(seed / 2 ** 32)) ^ seed)
  return () => {
    state = (state + 0x9e3779b9) | 0
    return mix(state) / 2 ** 32
  }
}

function mix(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x21f0aaad)
  const second = Math.imul(first ^ (first >>> 15), 0x735a2d97)
  return (second ^ (second >>> 15)) >>> 0
}
