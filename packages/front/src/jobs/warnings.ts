const MOST_WARNINGS = 5

/** The jobs' warnings, one of each kind. Those of a kind differ only in their numbers. */
export class Warnings {
  private readonly general = new Map<string, string>()
  private common?: Map<string, string>

  /**
   * A solve that looks around its answer may warn of what holds only there, as that a variable has no effect. Such a
   * warning is kept while every such solve gives it.
   */
  add(warnings: readonly string[], { isAboutOnePoint = false } = {}): void {
    const byKind = new Map(warnings.map((warning) => [warning.replace(/[-+]?\d[\d.e+-]*/g, ''), warning]))
    if (isAboutOnePoint) this.common = new Map([...(this.common ?? byKind)].filter(([kind]) => byKind.has(kind)))
    else for (const [kind, warning] of byKind) if (!this.general.has(kind)) this.general.set(kind, warning)
  }

  list(): string[] {
    return [...new Map([...this.general, ...(this.common ?? [])]).values()].slice(0, MOST_WARNINGS)
  }
}
