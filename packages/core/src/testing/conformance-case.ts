/** One test. `run` rejects, saying what is wrong, if the backend or engine fails it. */
export interface ConformanceCase {
  readonly name: string
  run(): Promise<void>
}

export const TOLERANCE = 1e-7

export function demand(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new Error(fault)
}

export function demandClose(what: string, found: ArrayLike<number>, expected: readonly number[], size: number): void {
  const isClose = expected.every((entry, k) => Math.abs(found[k] - entry) <= TOLERANCE * size)
  demand(isClose, `${what} should be ${expected.join(', ')}, but it is ${Array.from(found).join(', ')}.`)
}
