export const filled = (size, entry) => Float64Array.from({ length: size }, (_, j) => entry(j))
export const listed = (count, item) => Array.from({ length: count }, (_, k) => item(k))
export const sparse = (indices, values) => ({ indices: Int32Array.from(indices), values: Float64Array.from(values) })
export const box = (size, bound) => ({
  size,
  lower: filled(size, () => -bound),
  upper: filled(size, () => bound),
  equalities: [],
})
