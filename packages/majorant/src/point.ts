import type { NamedPoint, PointOf as PointInCore } from '@majorant/core'

/** The form of x in a problem's results. Where the compiler knows the variables' names, each has its own type. */
export type PointOf<P> = P extends { readonly variables: readonly (infer V extends { readonly name: string })[] }
  ? string extends V['name']
    ? NamedPoint
    : { [Each in V as Each['name']]: ValueOf<Each> } & NamedPoint
  : PointInCore<P>

type ValueOf<V> = V extends { readonly over: infer Axes }
  ? EntriesOver<Axes>
  : V extends { readonly size: number }
    ? number[]
    : 'size' extends keyof V
      ? NamedPoint[string]
      : number

type EntriesOver<Axes> = Axes extends readonly []
  ? number
  : Axes extends readonly [infer First, ...infer Rest]
    ? First extends readonly (infer Label extends string)[]
      ? Record<Label, EntriesOver<Rest>>
      : EntriesOver<Rest>[]
    : unknown
