import type { SparseVector } from '../linalg/coefficients.js'
import type { Surrogate } from './surrogate.js'

/** Functions as a list, or by name. Results give objectives in the same form. */
export type Functions<F = Surrogate> = readonly F[] | Readonly<Record<string, F>>

/** min ≤ coefficients · x ≤ max. Equal limits make an equality, and a missing one is infinite. */
export interface LinearConstraint {
  readonly name?: string
  readonly coefficients: ArrayLike<number> | SparseVector
  readonly min?: number
  readonly max?: number
}

/** A named run of consecutive entries of x: a vector when it has a size, otherwise one number. */
export interface Variable {
  readonly name: string
  /** The number of entries. With `over` it may be left out. */
  readonly size?: number
  /**
   * For each dimension, its labels or its length: `[foods]`, `[plants, shops]` or `[2, 3]`. Entries lie row by row.
   * Results key a labelled dimension by label, and give any other as a list.
   */
  readonly over?: readonly (readonly string[] | number)[]
  /** Every entry is a whole number. */
  readonly integer?: boolean
  /** Every entry is its lower bound plus a whole number of these steps. */
  readonly step?: number
  /** Every entry is one of these. */
  readonly values?: readonly number[]
}

/** A point whose variables are numbers and vectors. For one with `over`, read it as a `LabelledPoint`. */
export type NamedPoint = Record<string, number | number[]>

/** A variable's value: a number, or its entries in a list or by label, nested once for each dimension. */
type Entries = number | Entries[] | { [label: string]: Entries }

/** A point whose variables may be matrices or have labels, as in `{ eat: { oats: 4 } }`. */
export type LabelledPoint = Record<string, Entries>

/** One number stands for all the entries at its place, and labels may be left out. */
type EntriesInput = number | ArrayLike<EntriesInput> | { readonly [label: string]: EntriesInput }

/** All entries in order, or values by variable name. By name, one number fills a vector and names may be left out. */
export type PointInput = ArrayLike<number> | Readonly<Record<string, EntriesInput>>

/** Minimise the objectives together, over the points that meet all the rest. */
export interface Problem<F = Surrogate> {
  readonly name?: string
  readonly objectives: Functions<F>
  /** Each must be at most 0. */
  readonly constraints?: Functions<F>
  /** Nonlinear functions that must be 0. */
  readonly equalities?: Functions<F>
  readonly linear?: readonly LinearConstraint[]
  /** One number stands for every variable. Missing bounds are infinite. */
  readonly lower?: number | ArrayLike<number>
  readonly upper?: number | ArrayLike<number>
  /** Names for the entries of x. With them, results key x by name. */
  readonly variables?: readonly Variable[]
  /** The number of variables, when neither names, bounds nor a start show it. */
  readonly size?: number
  /** Used for whatever the options' start leaves out. */
  readonly start?: PointInput
}
