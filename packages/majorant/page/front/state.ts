import { bestPoint } from '@majorant/front'
import type { Design, FrontData, ListedPreferences } from '../../src/report/data.js'
import type { Range } from '../charts/ticks.js'
import { Controls } from '../controls.js'
import { Views } from '../views.js'
import { type Column, objectiveColumns, variableColumns } from './columns.js'

/** What the reader has set, as JSON. */
export interface SavedView {
  readonly settings: [string, string][]
  readonly preferences: ListedPreferences
  /** Designs by their numbers, and ranges by their columns' keys. */
  readonly current: number
  readonly pinned?: number
  readonly ranges: [string, Range][]
}

/** What the reader has set, and what follows from it. Each change updates the views. */
export class FrontState {
  readonly views = new Views()
  readonly controls: Controls
  readonly objectives: Column[]
  readonly variables: Column[]
  readonly knee: Design
  readonly initialPreferences: ListedPreferences
  /** What the command line chose, if it was asked to. */
  readonly commandChoice?: Design

  preferences: ListedPreferences
  /** The best design for the preferences. There is none when no design meets the limits. */
  choice?: Design
  /** The design that is shown in full, and one to compare it with. */
  current: Design
  pinned?: Design
  /** Ranges dragged on the plots. They narrow the selection, and have no say in the choice. */
  ranges: ReadonlyMap<Column, Range>
  /** The designs within the limits and the ranges. */
  selected: ReadonlySet<Design> = new Set()

  private readonly numbers: Map<Design, number>

  /** The controls keep their settings from an `earlier` front of the same objectives, or from a `saved` view of this one. */
  constructor(
    readonly data: FrontData,
    earlier?: FrontState,
    saved?: SavedView,
  ) {
    const kept = JSON.stringify(earlier?.data.objectives) === JSON.stringify(data.objectives) ? earlier : undefined
    this.controls = new Controls(this.views, kept?.controls.settings ?? new Map(saved?.settings))
    this.objectives = objectiveColumns(data)
    this.variables = variableColumns(data)
    this.numbers = new Map(data.designs.map((design, k) => [design, k + 1]))
    this.knee = data.designs[data.knee ?? 0]
    this.commandChoice = data.preferences && this.bestFor(data.preferences)
    this.initialPreferences = data.preferences ??
      kept?.initialPreferences ?? {
        weights: data.objectives.map(() => 1),
        limits: data.objectives.map(() => null),
      }
    this.preferences = saved?.preferences ?? kept?.preferences ?? this.initialPreferences
    this.choice = this.bestFor(this.preferences)
    this.current = data.designs[(saved?.current ?? 0) - 1] ?? this.choice ?? this.knee
    this.pinned = data.designs[(saved?.pinned ?? 0) - 1]
    const ranges = new Map(saved?.ranges)
    const narrowed = [...this.objectives, ...this.variables].filter(({ key }) => ranges.has(key))
    this.ranges = new Map(narrowed.map((column) => [column, ranges.get(column.key) as Range]))
    this.select()
  }

  get view(): SavedView {
    return {
      settings: [...this.controls.settings],
      preferences: this.preferences,
      current: this.numberOf(this.current),
      pinned: this.pinned && this.numberOf(this.pinned),
      ranges: [...this.ranges].map(([{ key }, range]) => [key, range]),
    }
  }

  numberOf(design: Design): number {
    return this.numbers.get(design) as number
  }

  meetsLimits({ objectives }: Design): boolean {
    return this.preferences.limits.every(
      (limit, i) =>
        limit === null || (this.data.objectives[i].maximized ? objectives[i] >= limit : objectives[i] <= limit),
    )
  }

  prefer(preferences: ListedPreferences): void {
    this.preferences = preferences
    this.choice = this.bestFor(preferences)
    this.current = this.choice ?? this.current
    this.select()
  }

  show(design: Design): void {
    this.current = design
    this.views.update()
  }

  pin(design?: Design): void {
    this.pinned = design
    this.views.update()
  }

  restrict(...ends: (readonly [column: Column, from: number, to: number])[]): void {
    const added = ends.map(([column, from, to]): [Column, Range] => [column, [Math.min(from, to), Math.max(from, to)]])
    this.ranges = new Map([...this.ranges, ...added])
    this.select()
  }

  release(column: Column): void {
    this.ranges = new Map([...this.ranges].filter(([other]) => other !== column))
    this.select()
  }

  private bestFor({ weights, limits }: ListedPreferences): Design | undefined {
    const { objectives, designs } = this.data
    if (!weights.some((weight) => weight > 0)) return undefined
    const bounds = limits.map((limit, i) => limit ?? (objectives[i].maximized ? -Infinity : Infinity))
    return bestPoint({ objectives, points: designs }, { weights, limits: bounds })
  }

  private select(): void {
    const ranges = [...this.ranges]
    const inside = this.data.designs.filter(
      (design) =>
        this.meetsLimits(design) &&
        ranges.every(([{ of }, [least, most]]) => of(design) >= least && of(design) <= most),
    )
    // The same set stays the same object, so that views which show only the selection are left alone.
    if (inside.length !== this.selected.size || inside.some((design) => !this.selected.has(design)))
      this.selected = new Set(inside)
    this.views.update()
  }
}
